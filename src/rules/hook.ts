import { EmailVerificationException } from '../common/email-verification.exception';
import type { ChallengeState } from './challenge-state';

// While `hookBeats` is set, no run of `onVerified` has completed, and so no caller has been given a proof.

/** Shows that a run is alive. With `seen`, only if no other beat has come since. */
export function beat(stored: ChallengeState, seen?: number): ChallengeState | undefined {
  const { hookBeats } = stored;
  if (hookBeats === null || hookBeats !== (seen ?? hookBeats)) return undefined;
  return { ...stored, hookBeats: hookBeats + 1 };
}

/**
 * Records a run that succeeded. The first to do so stores its verification, even if another run has
 * failed and reopened the challenge. A later one throws, unless the stored proof is its own too.
 */
export function completeHook(stored: ChallengeState, verified: ChallengeState): ChallengeState {
  const { verifiedAt, proofDigest, proofExpiresAt, idempotencyDigest } = verified;
  if (stored.status === 'verified' && stored.hookBeats === null) {
    if (stored.proofDigest === proofDigest) return stored;
    throw new EmailVerificationException('already_verified');
  }
  return {
    ...stored,
    status: 'verified',
    verifiedAt,
    proofDigest,
    proofExpiresAt,
    idempotencyDigest,
    hookBeats: null,
    purgeAt: Math.max(stored.purgeAt, verified.purgeAt),
  };
}

/** Takes a verification back after a run that failed, unless another run has succeeded. */
export function reopen(stored: ChallengeState): ChallengeState {
  if (stored.hookBeats === null) return stored;
  return {
    ...stored,
    // Wrong replays may have used up the attempts while the hook ran.
    status: stored.attemptsRemaining > 0 ? 'pending' : 'locked',
    verifiedAt: null,
    proofDigest: null,
    proofExpiresAt: null,
    idempotencyDigest: null,
    hookBeats: null,
  };
}
