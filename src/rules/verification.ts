import { EmailVerificationException } from '../common/email-verification.exception';
import { applyGuess, type GuessResult } from './challenge';
import type { ChallengeState } from './challenge-state';
import { boundSecret, liveDigests } from './codes';
import { base64url, handleOf } from './handle';
import type { Message } from './keyring';
import { normalizeOtp } from './otp';
import type { Policy } from './policy';
import { newProof, withProof } from './proof';

/** What the caller of `verify` has sent. */
export interface Submission {
  token: string;
  otp: string;
  idempotencyKey: string | undefined;
}

/** A verified challenge, and the proof whose digest it holds. */
export interface Proven {
  challenge: ChallengeState;
  proof: string;
}

/** `challenge` is the state to store. Act on the result only after that write has committed. */
export type CodeCheck = { challenge: ChallengeState } & (
  | { result: 'right'; proven: Proven }
  | { result: 'replay'; proven: Proven; forceWrite: true }
  | ({ result: 'wrong' } & GuessResult)
  | { result: 'wrong replay' }
);

/** `hasHook` says that `onVerified` is set, so the verification is not complete until it has run. */
export function checkCode(
  stored: ChallengeState | undefined,
  submission: Submission,
  hasHook: boolean,
  now: number,
  policy: Policy,
): CodeCheck {
  if (stored && acceptsReplays(stored, now)) {
    const hasKey = hasSameKey(stored, submission, policy);
    if (hasKey || stored.hookBeats !== null) {
      return checkReplay(stored, submission, hasKey, now, policy);
    }
  }
  const guess = applyGuess(stored, submission.otp, now, policy);
  if (guess.challenge.status !== 'verified') return { result: 'wrong', ...guess };
  const verified = { ...guess.challenge, hookBeats: hasHook ? 0 : null };
  const proven = issueProof(verified, submission, now, policy);
  return { result: 'right', challenge: proven.challenge, proven };
}

// It goes by the proof's lifetime, which may outlast the token's.
function acceptsReplays(stored: ChallengeState, now: number): boolean {
  return now < (stored.proofExpiresAt ?? 0) && !stored.proofUsed && stored.attemptsRemaining > 0;
}

function hasSameKey(
  stored: ChallengeState,
  { idempotencyKey }: Submission,
  policy: Policy,
): boolean {
  if (idempotencyKey === undefined || stored.idempotencyDigest === null) return false;
  const key = boundSecret('idempotency key', stored, idempotencyKey);
  return policy.keyring.matches(key, [stored.idempotencyDigest]);
}

/**
 * With the first call's key, a replay derives the same proof. Without it, the replay is a retry of an
 * unfinished `onVerified`, and its new proof is stored only if it completes that hook. Either could be
 * used to guess the code, so a wrong one costs an attempt.
 */
function checkReplay(
  stored: ChallengeState,
  submission: Submission,
  hasKey: boolean,
  now: number,
  policy: Policy,
): CodeCheck {
  const code = boundSecret('code', stored, codeOf(stored, submission));
  const proven = hasKey
    ? deriveStoredProof(stored, submission, policy)
    : policy.keyring.matches(code, liveDigests(stored, stored.verifiedAt ?? now)) &&
      issueProof(stored, submission, now, policy);
  // Write even when nothing changed, so that parallel guesses queue behind this one.
  if (proven) return { result: 'replay', challenge: stored, proven, forceWrite: true };
  const attemptsRemaining = stored.attemptsRemaining - 1;
  return { result: 'wrong replay', challenge: { ...stored, attemptsRemaining } };
}

function issueProof(
  verified: ChallengeState,
  submission: Submission,
  now: number,
  policy: Policy,
): Proven {
  const { keyring } = policy;
  const key = submission.idempotencyKey;
  const [proof, idempotencyDigest] =
    key === undefined
      ? [newProof(verified.id), null]
      : [
          proofFrom(verified, keyring.digest(proofSeed(verified, submission))),
          keyring.digest(boundSecret('idempotency key', verified, key)),
        ];
  return { proof, challenge: withProof({ ...verified, idempotencyDigest }, proof, now, policy) };
}

function deriveStoredProof(
  challenge: ChallengeState,
  submission: Submission,
  { keyring }: Policy,
): Proven | undefined {
  const proof = keyring
    .digests(proofSeed(challenge, submission))
    .map((digest) => proofFrom(challenge, digest))
    .find((candidate) =>
      keyring.matches(boundSecret('proof', challenge, candidate), [challenge.proofDigest ?? '']),
    );
  return proof === undefined ? undefined : { challenge, proof };
}

/**
 * Each replay derives the same proof, so none has to be stored. The token is in the seed so that the
 * database and the pepper are not enough; the digest is keyed so that a client cannot try codes as proofs.
 */
function proofSeed(challenge: ChallengeState, submission: Submission): Message {
  const { token, idempotencyKey = null } = submission;
  return ['proof seed', token, codeOf(challenge, submission), idempotencyKey];
}

function codeOf({ otpLength }: ChallengeState, { otp }: Submission): string {
  try {
    return normalizeOtp(otp, otpLength);
  } catch {
    // Only a replay gets here with a malformed code.
    throw new EmailVerificationException('already_verified');
  }
}

function proofFrom(challenge: ChallengeState, digest: string): string {
  return handleOf(challenge.id, base64url(digest));
}
