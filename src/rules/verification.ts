import { EmailVerificationException } from '../common/email-verification.exception';
import { applyGuess, type GuessResult } from './challenge';
import type { ChallengeState } from './challenge-state';
import { boundSecret } from './codes';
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

/** Each holds the challenge to store. None may be acted on before that write has committed. */
export type CodeCheck =
  | { result: 'right'; challenge: ChallengeState; proof: string }
  | { result: 'replay'; challenge: ChallengeState; proof: string; forceWrite: true }
  | ({ result: 'wrong' } & GuessResult)
  | { result: 'wrong replay'; challenge: ChallengeState };

/** `hasHook` says that `onVerified` is set, and so owed until it has run. */
export function checkCode(
  stored: ChallengeState | undefined,
  submission: Submission,
  hasHook: boolean,
  now: number,
  policy: Policy,
): CodeCheck {
  if (stored && isReplay(stored, submission, now, policy))
    return checkReplay(stored, submission, policy);
  const guessed = applyGuess(stored, submission.otp, now, policy);
  const { challenge } = guessed;
  if (challenge.status !== 'verified') return { result: 'wrong', ...guessed };

  const key = submission.idempotencyKey;
  if (key === undefined) {
    const proof = newProof(challenge.id);
    return { result: 'right', proof, challenge: withProof(challenge, proof, now, policy) };
  }
  const proof = proofFrom(challenge, policy.keyring.digest(proofSeed(challenge, submission)));
  const repeatable = {
    ...challenge,
    idempotencyDigest: policy.keyring.digest(boundSecret('idempotency key', challenge, key)),
    hookBeats: hasHook ? 0 : null,
  };
  return { result: 'right', proof, challenge: withProof(repeatable, proof, now, policy) };
}

// It goes by the proof's lifetime, which may outlast the token's.
function isReplay(
  stored: ChallengeState,
  { idempotencyKey }: Submission,
  now: number,
  policy: Policy,
): boolean {
  return (
    idempotencyKey !== undefined &&
    stored.idempotencyDigest !== null &&
    now < (stored.proofExpiresAt ?? 0) &&
    !stored.proofUsed &&
    stored.attemptsRemaining > 0 &&
    policy.keyring.matches(boundSecret('idempotency key', stored, idempotencyKey), [
      stored.idempotencyDigest,
    ])
  );
}

/** Someone with the token and the key could guess the code here, so a wrong code costs an attempt. */
function checkReplay(stored: ChallengeState, submission: Submission, policy: Policy): CodeCheck {
  const proof = policy.keyring
    .digests(proofSeed(stored, submission))
    .map((digest) => proofFrom(stored, digest))
    .find((candidate) =>
      policy.keyring.matches(boundSecret('proof', stored, candidate), [stored.proofDigest ?? '']),
    );
  return proof
    ? // Write even when nothing changed, so that parallel guesses queue behind this one.
      { result: 'replay', proof, challenge: stored, forceWrite: true }
    : {
        result: 'wrong replay',
        challenge: { ...stored, attemptsRemaining: stored.attemptsRemaining - 1 },
      };
}

/**
 * Each replay derives the same proof, so none has to be stored. The token is in the seed so that the
 * database and the pepper are not enough; the digest is keyed so that a client cannot try codes as proofs.
 */
function proofSeed(challenge: ChallengeState, { token, otp, idempotencyKey }: Submission): Message {
  try {
    return ['proof seed', token, normalizeOtp(otp, challenge.otpLength), idempotencyKey ?? null];
  } catch {
    // Only a replay gets here with a malformed code.
    throw new EmailVerificationException('already_verified');
  }
}

function proofFrom(challenge: ChallengeState, digest: string): string {
  return handleOf(challenge.id, base64url(digest));
}
