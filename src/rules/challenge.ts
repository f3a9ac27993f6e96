import { EmailVerificationException } from '../common/email-verification.exception';
import type { ChallengeState, IssuedMail, OutgoingMail } from './challenge-state';
import { boundSecret, hasLiveCode, withFreshCode } from './codes';
import { normalizeOtp } from './otp';
import type { Policy } from './policy';
import { newReference } from './secrets';
import { SECOND } from './time';

const ESCALATION_DIGITS = 3;

export type NewChallenge = Pick<
  ChallengeState,
  'id' | 'email' | 'purpose' | 'userId' | 'locale' | 'decoy'
> & {
  /** Whether the mailbox is being guessed at. */
  escalated: boolean;
};

/** The hold of the process that is about to send a challenge's newest mail. */
export type Lease = Pick<ChallengeState, 'deliveryLease' | 'deliveryDueAt'>;

export function openChallenge(
  input: NewChallenge,
  lease: Lease,
  now: number,
  policy: Policy,
): OutgoingMail {
  const tokenExpiresAt = now + policy.tokenTtlSeconds * SECOND;
  const longer = input.escalated && !policy.testCodes.has(input.email);
  const challenge: ChallengeState = {
    id: input.id,
    version: 1,
    email: input.email,
    purpose: input.purpose,
    userId: input.userId,
    locale: input.locale,
    reference: newReference(),
    decoy: input.decoy,
    otpLength: policy.otpLength + (longer ? ESCALATION_DIGITS : 0),
    status: 'pending',
    attemptsRemaining: policy.maxAttempts,
    resendsRemaining: policy.maxResends,
    mails: [newMail(now)],
    tokenExpiresAt,
    delivery: 'pending',
    deliveryTries: 0,
    deliveryLease: lease.deliveryLease,
    deliveryDueAt: lease.deliveryDueAt,
    verifiedAt: null,
    proofDigest: null,
    proofExpiresAt: null,
    proofUsed: false,
    purgeAt: tokenExpiresAt,
  };
  return withFreshCode(challenge, now, policy);
}

/** The challenge of a token that still works. */
export function requireLive(challenge: ChallengeState | undefined, now: number): ChallengeState {
  if (!challenge || now >= challenge.tokenExpiresAt) {
    throw new EmailVerificationException('token_invalid');
  }
  return challenge;
}

/** A verified challenge cannot be cancelled or changed: its proof may still be needed. */
export function requireUnverified(stored: ChallengeState | undefined, now: number): ChallengeState {
  const challenge = requireLive(stored, now);
  if (challenge.status === 'verified') throw new EmailVerificationException('already_verified');
  return challenge;
}

export function requireResendable(stored: ChallengeState | undefined, now: number): ChallengeState {
  const challenge = requirePending(stored, now);
  if (challenge.resendsRemaining <= 0) throw new EmailVerificationException('resends_exhausted');
  return challenge;
}

/** Adds a mail, which takes the place of one that is still to be delivered. The mailbox rules pace it. */
export function addResend(
  stored: ChallengeState | undefined,
  lease: Lease,
  now: number,
  policy: Policy,
): OutgoingMail {
  const challenge = requireResendable(stored, now);
  const earlier = policy.keepEarlierCodes
    ? challenge.mails
    : challenge.mails.map((mail) => ({ ...mail, codeDigest: null }));
  const next: ChallengeState = {
    ...challenge,
    ...lease,
    resendsRemaining: challenge.resendsRemaining - 1,
    mails: [...earlier, newMail(now)],
    delivery: 'pending',
    deliveryTries: 0,
  };
  return withFreshCode(next, now, policy);
}

/** The challenge after a guess: verified, or with one attempt less. Store it before you answer. */
export function applyGuess(
  stored: ChallengeState | undefined,
  typed: string,
  now: number,
  policy: Policy,
): ChallengeState {
  const challenge = requirePending(stored, now);
  const otp = normalizeOtp(typed, challenge.otpLength);
  const liveDigests = challenge.mails
    .filter((mail) => hasLiveCode(mail, now))
    .map((mail) => mail.codeDigest);
  if (liveDigests.length === 0) throw new EmailVerificationException('otp_expired');

  if (policy.keyring.matches(boundSecret('code', challenge, otp), liveDigests)) {
    return { ...challenge, status: 'verified', verifiedAt: now };
  }
  const attemptsRemaining = challenge.attemptsRemaining - 1;
  return {
    ...challenge,
    status: attemptsRemaining > 0 ? 'pending' : 'locked',
    attemptsRemaining,
    mails: challenge.mails.map((mail) =>
      hasLiveCode(mail, now) ? { ...mail, guessed: true } : mail,
    ),
  };
}

/** Takes a verification back, so that the same code can be tried again. */
export function reopen(challenge: ChallengeState): ChallengeState {
  return {
    ...challenge,
    status: 'pending',
    verifiedAt: null,
    proofDigest: null,
    proofExpiresAt: null,
  };
}

function requirePending(stored: ChallengeState | undefined, now: number): ChallengeState {
  const challenge = requireUnverified(stored, now);
  if (challenge.status === 'locked') throw new EmailVerificationException('attempts_exhausted');
  return challenge;
}

function newMail(now: number): IssuedMail {
  return { askedAt: now, codeDigest: null, codeExpiresAt: now, guessed: false, refunded: false };
}
