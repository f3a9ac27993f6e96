import type { ChallengeState, IssuedMail, OutgoingMail } from './challenge-state';
import type { Message } from './keyring';
import type { Policy } from './policy';
import { newOtp, newSecret } from './secrets';
import { SECOND } from './time';

/** Binds a secret to its challenge, so that it fits no other challenge and no edited row. */
export function boundSecret(
  label: 'code' | 'proof',
  challenge: ChallengeState,
  secret: string,
): Message {
  return [label, challenge.id, challenge.email, challenge.purpose, challenge.userId, secret];
}

export function hasLiveCode(
  mail: IssuedMail,
  now: number,
): mail is IssuedMail & { codeDigest: string } {
  return mail.codeDigest !== null && now < mail.codeExpiresAt;
}

/**
 * Gives the newest mail a fresh code in place of any that it had. Keeping the old one would let
 * retries of one mail multiply the chances of each guess.
 */
export function withFreshCode(
  challenge: ChallengeState,
  now: number,
  policy: Policy,
): OutgoingMail {
  // A decoy's "code" is not made of digits, so nothing that passes clean-up can match it.
  const otp = challenge.decoy
    ? newSecret()
    : (policy.testCodes.get(challenge.email) ?? newOtp(challenge.otpLength));
  const codeDigest = policy.keyring.digest(boundSecret('code', challenge, otp));
  const codeExpiresAt = now + policy.otpTtlSeconds * SECOND;
  const newest = challenge.mails.length - 1;
  return {
    otp,
    challenge: {
      ...challenge,
      mails: challenge.mails.map((mail, index) =>
        index === newest ? { ...mail, codeDigest, codeExpiresAt } : mail,
      ),
      tokenExpiresAt: Math.max(challenge.tokenExpiresAt, codeExpiresAt),
      purgeAt: Math.max(challenge.purgeAt, codeExpiresAt),
    },
  };
}
