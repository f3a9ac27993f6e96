import type { HostContext } from '../protocol/challenge.types';
import type { ChallengeState } from './challenge-state';
import { boundSecret } from './codes';
import { handleOf } from './handle';
import type { Policy } from './policy';
import { newSecret } from './secrets';
import { SECOND } from './time';

/** An address whose owner has entered the right code. */
export interface VerifiedAddress {
  /** The normalised address that the email went to. */
  email: string;
  /** What it was verified for. */
  purpose: string;
  /** The user that the challenge was opened for, if any. */
  userId?: string;
  /** When the right code was entered. */
  verifiedAt: Date;
  /** The `context` that the challenge was opened with, if any. */
  context?: HostContext;
}

/** What a proof must be for. `undefined` accepts any value. */
export interface ProofRequirement {
  purpose: string;
  email: string | undefined;
  userId: string | null | undefined;
}

export function newProof(challengeId: string): string {
  return handleOf(challengeId, newSecret());
}

export function withProof(
  challenge: ChallengeState,
  proof: string,
  now: number,
  policy: Policy,
): ChallengeState {
  const proofExpiresAt = now + policy.lifetimesOf(challenge).proofTtlSeconds * SECOND;
  return {
    ...challenge,
    proofDigest: policy.keyring.digest(boundSecret('proof', challenge, proof)),
    proofExpiresAt,
    purgeAt: Math.max(challenge.purgeAt, proofExpiresAt),
  };
}

/** Whether a proof is genuine, unexpired and as required. The store decides whether it is unused. */
export function isProofValid(
  challenge: ChallengeState,
  proof: string,
  required: ProofRequirement,
  now: number,
  policy: Policy,
): boolean {
  return (
    challenge.proofDigest !== null &&
    policy.keyring.matches(boundSecret('proof', challenge, proof), [challenge.proofDigest]) &&
    now < (challenge.proofExpiresAt ?? 0) &&
    required.purpose === challenge.purpose &&
    (required.email === undefined || required.email === challenge.email) &&
    (required.userId === undefined || required.userId === challenge.userId)
  );
}

export function verifiedAddressOf(challenge: ChallengeState): VerifiedAddress {
  const { email, purpose, userId, verifiedAt } = challenge;
  if (verifiedAt === null) throw new Error('A verified challenge has no time of verification.');
  return {
    email,
    purpose,
    ...(userId !== null && { userId }),
    verifiedAt: new Date(verifiedAt),
    ...(challenge.context !== null && { context: challenge.context }),
  };
}
