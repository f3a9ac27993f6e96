import { newestMail, type ChallengeState, type OutgoingMail } from './challenge-state';
import { MIN_OTP_LENGTH, withFreshCode } from './codes';
import { isNotification, NOTIFICATION_RETRY_MS } from './notification';
import type { Policy } from './policy';
import { MINUTE, SECOND } from './time';

export const LONGEST_RETRY_MS = MINUTE;

/** What differs between the retries of a code and those of a notification. */
interface RetryRules {
  longestWaitMs: number;
  /** Whether the last attempt that may be made gets the longest wait, so that it outlasts a short outage. */
  delaysLastAttempt: boolean;
  endsAt(record: ChallengeState, policy: Policy): number;
  /** Why the email must not be sent, if there is a reason besides its time and its attempts. */
  reasonNotToSend(record: ChallengeState): string | undefined;
  prepare(record: ChallengeState, now: number, policy: Policy): OutgoingMail;
}

const FAILED_BEFORE = 'an earlier try failed for good';

const FOR_CODE: RetryRules = {
  longestWaitMs: LONGEST_RETRY_MS,
  delaysLastAttempt: false,
  // A token outlives its newest code, so nothing is sent for an expired challenge either.
  endsAt: (challenge, policy) =>
    Math.min(
      newestMail(challenge).askedAt + policy.lifetimesOf(challenge).retrySeconds * SECOND,
      challenge.tokenExpiresAt,
    ),
  reasonNotToSend(challenge) {
    if (newestMail(challenge).codeDigest === null) return FAILED_BEFORE;
    if (challenge.otpLength < MIN_OTP_LENGTH) {
      return 'its row has been edited to a code that is too short';
    }
    return challenge.status === 'locked' ? 'its challenge ran out of guesses first' : undefined;
  },
  prepare: withFreshCode,
};

const FOR_NOTIFICATION: RetryRules = {
  longestWaitMs: 8 * MINUTE,
  delaysLastAttempt: true,
  endsAt: (record) => newestMail(record).askedAt + NOTIFICATION_RETRY_MS,
  reasonNotToSend: (record) => (newestMail(record).refunded ? FAILED_BEFORE : undefined),
  prepare: (challenge) => ({ challenge, otp: '' }),
};

export function retryRulesOf(record: ChallengeState): RetryRules {
  return isNotification(record) ? FOR_NOTIFICATION : FOR_CODE;
}
