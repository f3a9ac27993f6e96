import { randomUUID } from 'node:crypto';
import type { Lease } from './challenge';
import {
  newestMail,
  withMail,
  type ChallengeState,
  type IssuedMail,
  type OutgoingMail,
} from './challenge-state';
import { withoutCode } from './codes';
import type { Policy } from './policy';
import { retryRulesOf } from './retry-rules';
import type { SendFailure } from './send-failure';
import { MINUTE, SECOND } from './time';

/** How long an email stays with a process that has stopped renewing its lease. */
export const LEASE_MS = MINUTE;

const FIRST_RETRY_MS = 10 * SECOND;
/** The most copies of one email that can arrive when the server's responses are lost. */
const MAX_UNCONFIRMED = 3;
const NO_LEASE: Lease = { deliveryLease: null, deliveryDueAt: null };

/** Why a process may send an email: it holds the lease, or the email is due. */
export type Claim = { lease: string | null } | { dueBy: number };

export type SendDecision =
  | ({ step: 'send' } & OutgoingMail)
  | { step: 'skip'; challenge: ChallengeState }
  | { step: 'fail'; challenge: ChallengeState; failure: SendFailure };

/** A lease that ends at `dueAt`, when another process may take the email over. Null: never. */
export function newLease(dueAt: number | null): Lease {
  return { deliveryLease: randomUUID(), deliveryDueAt: dueAt };
}

/** Decides what to do with an email that has waited, in a queue or in the database. */
export function startSendAttempt(
  challenge: ChallengeState,
  claim: Claim,
  now: number,
  policy: Policy,
): SendDecision {
  const entitled =
    'lease' in claim
      ? challenge.deliveryLease === claim.lease
      : (challenge.deliveryDueAt ?? Infinity) <= claim.dueBy;
  if (!entitled || challenge.delivery !== 'pending') return { step: 'skip', challenge };
  if (challenge.status === 'verified') {
    return { step: 'skip', challenge: { ...challenge, ...NO_LEASE, delivery: 'sent' } };
  }
  const isFirstAttempt = 'lease' in claim;
  const leased = isFirstAttempt ? challenge : { ...challenge, ...newLease(now + LEASE_MS) };
  const openTries = unconfirmedAttempts(newestMail(challenge));
  const cause = reasonToGiveUp(challenge, now, policy);
  if (cause) {
    const mayHaveArrived = !isFirstAttempt && openTries > 0;
    const failure: SendFailure = { blame: 'unknown', retry: false, mayHaveArrived, cause };
    return { step: 'fail', challenge: leased, failure };
  }
  // Count the attempt before it starts, in case the process dies. The first was counted at issue.
  const counted = isFirstAttempt ? leased : withUnconfirmed(leased, openTries + 1);
  return { step: 'send', ...retryRulesOf(challenge).prepare(counted, now, policy) };
}

/** Whether an email may have arrived so often that it must not be retried. */
export function isOutOfSendAttempts(
  tried: ChallengeState,
  { mayHaveArrived }: SendFailure,
): boolean {
  return mayHaveArrived && unconfirmedAttempts(newestMail(tried)) >= MAX_UNCONFIRMED;
}

/**
 * Sets the time of the next send attempt; `jitter` is from 0 to 1. The lease stays in the row until
 * then, so that an attempt which times out but later succeeds can still be recorded as sent.
 */
export function scheduleRetry(
  challenge: ChallengeState,
  failure: SendFailure,
  jitter: number,
  now: number,
  policy: Policy,
): ChallengeState {
  const rules = retryRulesOf(challenge);
  const openTries = unconfirmedAfter(challenge, failure);
  const ceiling =
    rules.delaysLastAttempt && openTries === MAX_UNCONFIRMED - 1
      ? rules.longestWaitMs
      : Math.min(FIRST_RETRY_MS * 2 ** challenge.deliveryTries, rules.longestWaitMs);
  const dueAt = now + Math.round((ceiling * (1 + jitter)) / 2);
  return {
    ...withUnconfirmed(challenge, openTries),
    deliveryTries: challenge.deliveryTries + 1,
    deliveryDueAt: Math.min(dueAt, rules.endsAt(challenge, policy)),
  };
}

/**
 * The first step of failing the email that was tried. Its code is removed unless it may have arrived.
 * It is refunded only if no attempt can have delivered it, and no one has guessed at it.
 */
export function abandonMail(
  stored: ChallengeState,
  tried: ChallengeState,
  failure: SendFailure,
): ChallengeState {
  const openTries = unconfirmedAfter(tried, failure);
  return withMail(stored, tried.mails.length - 1, (mail) => ({
    ...(failure.mayHaveArrived ? mail : withoutCode(mail)),
    openTries,
    refunded: openTries === 0 && !mail.guessed && !mail.bounced,
  }));
}

/** The last step, taken after the refund, so that whoever sees `failed` can ask again at once. */
export function markFailed(challenge: ChallengeState): ChallengeState {
  return { ...challenge, ...NO_LEASE, delivery: 'failed' };
}

/** Removes the code of an email that bounced. `delivery` changes only if it was the newest. */
export function markBounced(challenge: ChallengeState, mailIndex: number): ChallengeState {
  const bounced = withMail(challenge, mailIndex, (mail) => ({
    ...withoutCode(mail),
    bounced: true,
  }));
  return mailIndex === challenge.mails.length - 1 ? markFailed(bounced) : bounced;
}

/** Whether the email that was tried is still the newest, but another process now holds its lease. */
export function wasTakenOver(tried: ChallengeState, stored: ChallengeState): boolean {
  return stored.mails.length === tried.mails.length && stored.deliveryLease !== tried.deliveryLease;
}

// Format 1 did not count attempts, so assume that one may have arrived.
function unconfirmedAttempts(mail: IssuedMail): number {
  return mail.openTries ?? 1;
}

function unconfirmedAfter(tried: ChallengeState, { mayHaveArrived }: SendFailure): number {
  return Math.max(0, unconfirmedAttempts(newestMail(tried)) - (mayHaveArrived ? 0 : 1));
}

function withUnconfirmed(challenge: ChallengeState, openTries: number): ChallengeState {
  return withMail(challenge, challenge.mails.length - 1, (mail) => ({ ...mail, openTries }));
}

function reasonToGiveUp(
  challenge: ChallengeState,
  now: number,
  policy: Policy,
): string | undefined {
  const rules = retryRulesOf(challenge);
  const reason = rules.reasonNotToSend(challenge);
  if (reason) return reason;
  if (unconfirmedAttempts(newestMail(challenge)) >= MAX_UNCONFIRMED) {
    return `${MAX_UNCONFIRMED} tries got no answer`;
  }
  if (now >= rules.endsAt(challenge, policy)) {
    return `its time ran out after ${challenge.deliveryTries} failed tries`;
  }
  return undefined;
}
