import { EmailVerificationException } from '../common/email-verification.exception';
import type { ChallengeState, IssuedMail, OutgoingMail } from './challenge-state';
import {
  boundSecret,
  deadDigests,
  hasLiveCode,
  liveDigests,
  MIN_OTP_LENGTH,
  withFreshCode,
  withoutCode,
} from './codes';
import { normalizeOtp } from './otp';
import type { Policy } from './policy';
import { newReference } from './secrets';
import { SECOND } from './time';

export type NewChallenge = Pick<
  ChallengeState,
  'id' | 'email' | 'purpose' | 'userId' | 'locale' | 'decoy' | 'trusted' | 'notice' | 'context'
> &
  Pick<IssuedMail, 'action'>;

/** Reserves a challenge's newest email for one process, until `deliveryDueAt`. */
export type Lease = Pick<ChallengeState, 'deliveryLease' | 'deliveryDueAt'>;

/** What a new email is issued with. */
export interface IssueOptions {
  lease: Lease;
  /** The code's length, as the mailbox's wrong guesses demand it. */
  otpLength: number;
}

/** A challenge after a guess: verified, or with one attempt less. */
export interface GuessResult {
  challenge: ChallengeState;
  /** How many codes the guess was compared with. */
  liveCodes: number;
  /** It was an earlier code of this challenge. */
  superseded: boolean;
}

export function openChallenge(
  input: NewChallenge,
  { lease, otpLength }: IssueOptions,
  now: number,
  policy: Policy,
): OutgoingMail {
  const tokenExpiresAt = now + policy.lifetimesOf(input).tokenTtlSeconds * SECOND;
  const challenge: ChallengeState = {
    id: input.id,
    version: 1,
    email: input.email,
    purpose: input.purpose,
    userId: input.userId,
    locale: input.locale,
    reference: newReference(),
    decoy: input.decoy,
    otpLength: digitsFor(input.email, otpLength, policy),
    status: 'pending',
    attemptsRemaining: policy.maxAttempts,
    resendsRemaining: policy.maxResends,
    mails: [{ ...newMail(now), ...(input.action && { action: true }) }],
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
    trusted: input.trusted,
    notice: input.notice,
    context: input.context,
    idempotencyDigest: null,
    hookBeats: null,
  };
  return withFreshCode(challenge, now, policy);
}

/** Whether a challenge's tokens still work. */
export function isLive(challenge: ChallengeState, now: number): boolean {
  // We never store a length below the minimum. No digest covers it, so such a row has been edited.
  return now < challenge.tokenExpiresAt && challenge.otpLength >= MIN_OTP_LENGTH;
}

/** The challenge of a token that still works. */
export function requireLive(challenge: ChallengeState | undefined, now: number): ChallengeState {
  if (challenge && isLive(challenge, now)) return challenge;
  throw new EmailVerificationException('token_invalid');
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

/** Adds an email with a fresh code. An earlier email that is still unsent will not be sent. */
export function addResend(
  stored: ChallengeState | undefined,
  terms: IssueOptions,
  now: number,
  policy: Policy,
): OutgoingMail {
  const challenge = requireResendable(stored, now);
  const otpLength = digitsFor(challenge.email, terms.otpLength, policy);
  const keepsCodes = policy.keepEarlierCodes && otpLength === challenge.otpLength;
  const earlier = keepsCodes ? challenge.mails : challenge.mails.map(withoutCode);
  const next: ChallengeState = {
    ...challenge,
    ...terms.lease,
    otpLength,
    resendsRemaining: challenge.resendsRemaining - 1,
    mails: [...earlier, newMail(now)],
    delivery: 'pending',
    deliveryTries: 0,
  };
  return withFreshCode(next, now, policy);
}

/** Compares a code with the live ones. Store the result before you respond. */
export function applyGuess(
  stored: ChallengeState | undefined,
  typed: string,
  now: number,
  policy: Policy,
): GuessResult {
  const challenge = requirePending(stored, now);
  const code = boundSecret('code', challenge, normalizeOtp(typed, challenge.otpLength));
  const digests = liveDigests(challenge, now);
  const liveCodes = digests.length;
  if (liveCodes === 0) throw new EmailVerificationException('otp_expired');

  if (policy.keyring.matches(code, digests)) {
    return {
      challenge: { ...challenge, status: 'verified', verifiedAt: now },
      liveCodes,
      superseded: false,
    };
  }
  const attemptsRemaining = challenge.attemptsRemaining - 1;
  return {
    challenge: {
      ...challenge,
      status: attemptsRemaining > 0 ? 'pending' : 'locked',
      attemptsRemaining,
      mails: challenge.mails.map((mail) =>
        hasLiveCode(mail, now) ? { ...mail, guessed: true } : mail,
      ),
    },
    liveCodes,
    superseded: policy.keyring.matches(code, deadDigests(challenge, now)),
  };
}

function requirePending(stored: ChallengeState | undefined, now: number): ChallengeState {
  const challenge = requireUnverified(stored, now);
  // Release 0.2 could leave a challenge pending with no attempts.
  if (challenge.status === 'locked' || challenge.attemptsRemaining <= 0) {
    throw new EmailVerificationException('attempts_exhausted');
  }
  return challenge;
}

// A test code has a fixed length.
function digitsFor(email: string, allowed: number, policy: Policy): number {
  return policy.testCodes.has(email) ? policy.otpLength : allowed;
}

export function newMail(now: number): IssuedMail {
  return {
    askedAt: now,
    codeDigest: null,
    codeExpiresAt: now,
    guessed: false,
    refunded: false,
    openTries: 1,
  };
}
