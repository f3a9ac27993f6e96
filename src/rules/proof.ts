import type { ChallengeState } from './challenge-state';
import { boundSecret } from './codes';
import type { Policy } from './policy';
import { newSecret } from './secrets';
import { SECOND } from './time';

// A proof is its challenge's id and a secret, so it is found by primary key and needs no index.
const PROOF = /^[\w-]{86}$/;
const ENCODED_ID_LENGTH = 43;

/** An address whose owner has entered the right code. */
export interface VerifiedAddress {
  /** The normalised address that the mail went to. */
  email: string;
  /** What it was verified for. */
  purpose: string;
  /** The user that the challenge was opened for, if any. */
  userId?: string;
  /** When the right code was entered. */
  verifiedAt: Date;
}

/** What the spender of a proof demands of it. `undefined` demands nothing. */
export interface ProofDemand {
  purpose: string;
  email: string | undefined;
  userId: string | null | undefined;
}

export function newProof(challengeId: string): string {
  return Buffer.from(challengeId, 'hex').toString('base64url') + newSecret();
}

/** The id of the challenge that a proof claims to be of, unless it is no proof at all. */
export function challengeIdOfProof(proof: unknown): string | undefined {
  if (typeof proof !== 'string' || !PROOF.test(proof)) return undefined;
  return Buffer.from(proof.slice(0, ENCODED_ID_LENGTH), 'base64url').toString('hex');
}

export function withProof(
  challenge: ChallengeState,
  proof: string,
  now: number,
  policy: Policy,
): ChallengeState {
  const proofExpiresAt = now + policy.proofTtlSeconds * SECOND;
  return {
    ...challenge,
    proofDigest: policy.keyring.digest(boundSecret('proof', challenge, proof)),
    proofExpiresAt,
    purgeAt: Math.max(challenge.purgeAt, proofExpiresAt),
  };
}

/** Whether a proof is genuine, unexpired and as demanded. The store decides whether it is unused. */
export function proofFits(
  challenge: ChallengeState,
  proof: string,
  demand: ProofDemand,
  now: number,
  policy: Policy,
): boolean {
  return (
    challenge.proofDigest !== null &&
    policy.keyring.matches(boundSecret('proof', challenge, proof), [challenge.proofDigest]) &&
    now < (challenge.proofExpiresAt ?? 0) &&
    demand.purpose === challenge.purpose &&
    (demand.email === undefined || demand.email === challenge.email) &&
    (demand.userId === undefined || demand.userId === challenge.userId)
  );
}

export function verifiedAddressOf({
  email,
  purpose,
  userId,
  verifiedAt,
}: ChallengeState): VerifiedAddress {
  if (verifiedAt === null) throw new Error('A verified challenge has no time of verification.');
  return { email, purpose, ...(userId !== null && { userId }), verifiedAt: new Date(verifiedAt) };
}
