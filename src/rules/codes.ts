import {
  withMail,
  type ChallengeState,
  type IssuedMail,
  type OutgoingMail,
} from './challenge-state';
import type { Message } from './keyring';
import type { Policy } from './policy';
import { newOtp, newSecret } from './secrets';
import { SECOND } from './time';

export const MIN_OTP_LENGTH = 6;

const FORMER_CODES_KEPT = 3;

/** Binds a secret to its challenge, so that it fails for another challenge or an edited row. */
export function boundSecret(
  label: 'code' | 'token' | 'proof' | 'idempotency key',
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

export function withoutCode(mail: IssuedMail): IssuedMail {
  if (mail.codeDigest === null) return mail;
  const formerDigests = [...(mail.formerDigests ?? []), mail.codeDigest].slice(-FORMER_CODES_KEPT);
  return { ...mail, codeDigest: null, formerDigests };
}

export function liveDigests({ mails }: ChallengeState, now: number): string[] {
  return mails.filter((mail) => hasLiveCode(mail, now)).map((mail) => mail.codeDigest);
}

/** The digests of a challenge's codes that have expired or been replaced. */
export function deadDigests({ mails }: ChallengeState, now: number): string[] {
  return mails.flatMap(
    (mail) => (hasLiveCode(mail, now) ? mail : withoutCode(mail)).formerDigests ?? [],
  );
}

/**
 * Gives the newest email a fresh code in place of any that it had. Keeping the old one would let
 * retries of one email multiply the chances of each guess.
 */
export function withFreshCode(
  challenge: ChallengeState,
  now: number,
  policy: Policy,
): OutgoingMail {
  const testCode = challenge.decoy ? undefined : policy.testCodes.get(challenge.email);
  const otp = testCode ?? newOtp(challenge.otpLength);
  // A decoy's digest is of a random secret, so no code can match it.
  const codeDigest = policy.keyring.digest(
    boundSecret('code', challenge, challenge.decoy ? newSecret() : otp),
  );
  const codeExpiresAt = now + policy.lifetimesOf(challenge).otpTtlSeconds * SECOND;
  return {
    otp,
    challenge: {
      ...withMail(challenge, challenge.mails.length - 1, (mail) => ({
        ...withoutCode(mail),
        codeDigest,
        codeExpiresAt,
      })),
      tokenExpiresAt: Math.max(challenge.tokenExpiresAt, codeExpiresAt),
      purgeAt: Math.max(challenge.purgeAt, codeExpiresAt),
    },
  };
}
