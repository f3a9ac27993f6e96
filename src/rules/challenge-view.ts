import type { Challenge } from '../protocol/challenge.types';
import type { ChallengeState } from './challenge-state';
import { hasLiveCode } from './codes';
import type { Policy } from './policy';
import { SECOND, secondsUntil } from './time';

export function viewChallenge(challenge: ChallengeState, now: number, policy: Policy): Challenge {
  const cooldown = policy.limits.cooldownSeconds * SECOND;
  const codeEnds = challenge.mails
    .filter((mail) => hasLiveCode(mail, now))
    .map((mail) => mail.codeExpiresAt);
  const cooldownEnds = challenge.mails
    .filter((mail) => !mail.refunded)
    .map((mail) => mail.askedAt + cooldown);
  // The right code shows that an email arrived, even if its sender has not yet recorded that.
  const arrived = challenge.status === 'verified' && challenge.delivery === 'pending';
  return {
    status: challenge.status,
    delivery: arrived ? 'sent' : challenge.delivery,
    email: challenge.email,
    reference: challenge.reference,
    otpLength: challenge.otpLength,
    otpExpiresIn: secondsUntil(Math.max(now, ...codeEnds), now),
    tokenExpiresIn: secondsUntil(challenge.tokenExpiresAt, now),
    attemptsRemaining: challenge.attemptsRemaining,
    resendsRemaining: challenge.resendsRemaining,
    resendIn: secondsUntil(Math.max(now, ...cooldownEnds), now),
  };
}
