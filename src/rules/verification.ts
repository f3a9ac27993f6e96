import { EmailVerificationException } from '../common/email-verification.exception';
import { applyGuess, type Guessed } from './challenge';
import type { ChallengeState } from './challenge-state';
import { boundSecret } from './codes';
import { base64url, handleOf } from './handle';
import type { Message } from './keyring';
import { normalizeOtp } from './otp';
import type { Policy } from './policy';
import { newProof, withProof } from './proof';

/** What the caller of `verify` has sent. */
export interface Attempt {
  token: string;
  otp: string;
  idempotencyKey: string | undefined;
}

/** Each holds the challenge to store. None may be acted on before that write has committed. */
export type Verdict =
  | { is: 'right' | 'repeat'; challenge: ChallengeState; proof: string }
  | ({ is: 'wrong' } & Guessed)
  | { is: 'wrong repeat'; challenge: ChallengeState };

/** `hasHook` says that `onVerified` is set, and so owed until it has run. */
export function judge(
  stored: ChallengeState | undefined,
  attempt: Attempt,
  hasHook: boolean,
  now: number,
  policy: Policy,
): Verdict {
  if (stored && isRepeat(stored, attempt, now, policy)) return judgeRepeat(stored, attempt, policy);
  const guessed = applyGuess(stored, attempt.otp, now, policy);
  const { challenge } = guessed;
  if (challenge.status !== 'verified') return { is: 'wrong', ...guessed };

  const key = attempt.idempotencyKey;
  if (key === undefined) {
    const proof = newProof(challenge.id);
    return { is: 'right', proof, challenge: withProof(challenge, proof, now, policy) };
  }
  const proof = proofFrom(challenge, policy.keyring.digest(proofSeed(challenge, attempt)));
  const repeatable = {
    ...challenge,
    idempotencyDigest: policy.keyring.digest(boundSecret('idempotency key', challenge, key)),
    hookBeats: hasHook ? 0 : null,
  };
  return { is: 'right', proof, challenge: withProof(repeatable, proof, now, policy) };
}

// It goes by the proof's life, which may outlast the token's.
function isRepeat(
  stored: ChallengeState,
  { idempotencyKey }: Attempt,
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

/**
 * Someone with the token and the key but not the code could guess here, so a wrong code costs an
 * attempt. The right one is written too: else, among guesses sent at once, it alone would need no turn.
 */
function judgeRepeat(stored: ChallengeState, attempt: Attempt, policy: Policy): Verdict {
  const proof = policy.keyring
    .digests(proofSeed(stored, attempt))
    .map((digest) => proofFrom(stored, digest))
    .find((candidate) =>
      policy.keyring.matches(boundSecret('proof', stored, candidate), [stored.proofDigest ?? '']),
    );
  return proof
    ? { is: 'repeat', proof, challenge: { ...stored } }
    : {
        is: 'wrong repeat',
        challenge: { ...stored, attemptsRemaining: stored.attemptsRemaining - 1 },
      };
}

/**
 * Each repeat works out the same proof, so none is stored. That takes the token, which the database
 * lacks, and the pepper, without which a client could try codes as proofs.
 */
function proofSeed(challenge: ChallengeState, { token, otp, idempotencyKey }: Attempt): Message {
  try {
    return ['proof seed', token, normalizeOtp(otp, challenge.otpLength), idempotencyKey ?? null];
  } catch {
    // Only a repeat gets here with a malformed code.
    throw new EmailVerificationException('already_verified');
  }
}

function proofFrom(challenge: ChallengeState, digest: string): string {
  return handleOf(challenge.id, base64url(digest));
}
