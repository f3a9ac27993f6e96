import { randomUUID } from 'node:crypto';
import type { Lease } from './challenge';
import {
  newestMail,
  withMail,
  type ChallengeState,
  type IssuedMail,
  type OutgoingMail,
} from './challenge-state';
import { MIN_OTP_LENGTH, withFreshCode, withoutCode } from './codes';
import type { Policy } from './policy';
import { MINUTE, SECOND } from './time';

/** How long a mail stays with a process that has stopped renewing its lease. */
export const LEASE_MS = MINUTE;

const FIRST_RETRY_MS = 10 * SECOND;
export const LONGEST_RETRY_MS = MINUTE;
/** How often a mail may reach an inbox when the server's answers are lost. */
const MAX_OPEN_TRIES = 3;
const NO_LEASE: Lease = { deliveryLease: null, deliveryDueAt: null };

/** A process's right to try a mail: it holds the lease, or the mail is due. */
export type Claim = { lease: string | null } | { dueBy: number };

/** How a try ended, or why it was not made. */
export interface Setback {
  /** Safe to log. */
  cause: string;
  /** Whether the newest code may be in an inbox all the same. */
  mayHaveArrived: boolean;
}

export type TryStart =
  | ({ step: 'send' } & OutgoingMail)
  | { step: 'skip'; challenge: ChallengeState }
  | ({ step: 'fail'; challenge: ChallengeState } & Setback);

/** A lease that ends at `dueAt`, when another process may take the mail over. Null: never. */
export function newLease(dueAt: number | null): Lease {
  return { deliveryLease: randomUUID(), deliveryDueAt: dueAt };
}

/** Decides what to do with a mail that has waited, in a queue or in the database. */
export function startTry(
  challenge: ChallengeState,
  claim: Claim,
  now: number,
  policy: Policy,
): TryStart {
  const entitled =
    'lease' in claim
      ? challenge.deliveryLease === claim.lease
      : (challenge.deliveryDueAt ?? Infinity) <= claim.dueBy;
  if (!entitled || challenge.delivery !== 'pending') return { step: 'skip', challenge };
  if (challenge.status === 'verified') {
    return { step: 'skip', challenge: { ...challenge, ...NO_LEASE, delivery: 'sent' } };
  }
  const isFirstTry = 'lease' in claim;
  const leased = isFirstTry ? challenge : { ...challenge, ...newLease(now + LEASE_MS) };
  const openTries = openTriesOf(newestMail(challenge));
  const cause = reasonToGiveUp(challenge, now, policy);
  if (cause) {
    return { step: 'fail', challenge: leased, cause, mayHaveArrived: !isFirstTry && openTries > 0 };
  }
  // The first try was counted when the mail was issued. Counting ahead covers a process that dies.
  const counted = isFirstTry ? leased : withOpenTries(leased, openTries + 1);
  return { step: 'send', ...withFreshCode(counted, now, policy) };
}

/** Whether a mail must not be tried again after this setback, since it may have arrived often enough. */
export function isOutOfTries(tried: ChallengeState, { mayHaveArrived }: Setback): boolean {
  return mayHaveArrived && openTriesOf(newestMail(tried)) >= MAX_OPEN_TRIES;
}

/**
 * Sets the time of the next try; `jitter` is from 0 to 1. The lease's name stays in the row until
 * then, so that a try which timed out and succeeds after all can still be recorded.
 */
export function scheduleRetry(
  challenge: ChallengeState,
  setback: Setback,
  jitter: number,
  now: number,
  policy: Policy,
): ChallengeState {
  const ceiling = Math.min(FIRST_RETRY_MS * 2 ** challenge.deliveryTries, LONGEST_RETRY_MS);
  const dueAt = now + Math.round((ceiling * (1 + jitter)) / 2);
  return {
    ...withOpenTries(challenge, openTriesAfter(challenge, setback)),
    deliveryTries: challenge.deliveryTries + 1,
    deliveryDueAt: Math.min(dueAt, triesEndAt(challenge, policy)),
  };
}

/**
 * The first step of failing the newest mail of `tried`. Its code dies unless it may have arrived. It is
 * refunded only if no try can have arrived and no one has guessed at it.
 */
export function abandonMail(
  stored: ChallengeState,
  tried: ChallengeState,
  setback: Setback,
): ChallengeState {
  const openTries = openTriesAfter(tried, setback);
  return withMail(stored, tried.mails.length - 1, (mail) => ({
    ...(setback.mayHaveArrived ? mail : withoutCode(mail)),
    openTries,
    refunded: openTries === 0 && !mail.guessed && !mail.bounced,
  }));
}

/** The last step, taken after the refund, so that whoever sees `failed` can ask again at once. */
export function markFailed(challenge: ChallengeState): ChallengeState {
  return { ...challenge, ...NO_LEASE, delivery: 'failed' };
}

/** Kills the code of a mail that came back. `delivery` tells only of the newest mail. */
export function markBounced(challenge: ChallengeState, mailIndex: number): ChallengeState {
  const bounced = withMail(challenge, mailIndex, (mail) => ({
    ...withoutCode(mail),
    bounced: true,
  }));
  return mailIndex === challenge.mails.length - 1 ? markFailed(bounced) : bounced;
}

/** Whether the mail that was tried is still the newest, but now another process's to finish. */
export function wasTakenOver(tried: ChallengeState, stored: ChallengeState): boolean {
  return stored.mails.length === tried.mails.length && stored.deliveryLease !== tried.deliveryLease;
}

// Format 1 did not count them, so one of its tries may have arrived.
function openTriesOf(mail: IssuedMail): number {
  return mail.openTries ?? 1;
}

function openTriesAfter(tried: ChallengeState, { mayHaveArrived }: Setback): number {
  return Math.max(0, openTriesOf(newestMail(tried)) - (mayHaveArrived ? 0 : 1));
}

function withOpenTries(challenge: ChallengeState, openTries: number): ChallengeState {
  return withMail(challenge, challenge.mails.length - 1, (mail) => ({ ...mail, openTries }));
}

function reasonToGiveUp(
  challenge: ChallengeState,
  now: number,
  policy: Policy,
): string | undefined {
  const mail = newestMail(challenge);
  if (mail.codeDigest === null) return 'an earlier try failed for good';
  if (challenge.otpLength < MIN_OTP_LENGTH) {
    return 'its row has been edited to a code that is too short';
  }
  if (challenge.status === 'locked') return 'its challenge ran out of guesses first';
  if (openTriesOf(mail) >= MAX_OPEN_TRIES) return `${MAX_OPEN_TRIES} tries got no answer`;
  if (now >= triesEndAt(challenge, policy)) {
    return `its time ran out after ${challenge.deliveryTries} failed tries`;
  }
  return undefined;
}

// A token outlives its newest code, so nothing is sent for an expired challenge either.
function triesEndAt(challenge: ChallengeState, policy: Policy): number {
  return Math.min(
    newestMail(challenge).askedAt + policy.otpTtlSeconds * SECOND,
    challenge.tokenExpiresAt,
  );
}
