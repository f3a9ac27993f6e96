import { randomUUID } from 'node:crypto';
import type { Lease } from './challenge';
import { newestMail, type ChallengeState, type OutgoingMail } from './challenge-state';
import { withFreshCode } from './codes';
import type { Policy } from './policy';
import { MINUTE, SECOND } from './time';

/** How long a mail stays with a process that has stopped renewing its lease. */
export const LEASE_MS = MINUTE;

const FIRST_RETRY_MS = 10 * SECOND;
export const LONGEST_RETRY_MS = MINUTE;
const NO_LEASE: Lease = { deliveryLease: null, deliveryDueAt: null };

/** A process's right to try a mail: it holds the lease, or the mail is due. */
export type Claim = { lease: string | null } | { dueBy: number };

export type TryStart =
  | ({ step: 'send' } & OutgoingMail)
  | { step: 'skip'; challenge: ChallengeState }
  | { step: 'fail'; challenge: ChallengeState; cause: string };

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
  const leased = 'lease' in claim ? challenge : { ...challenge, ...newLease(now + LEASE_MS) };
  const cause = reasonToGiveUp(challenge, now, policy);
  return cause
    ? { step: 'fail', challenge: leased, cause }
    : { step: 'send', ...withFreshCode(leased, now, policy) };
}

/**
 * Sets the time of the next try; `jitter` is from 0 to 1. The lease's name stays in the row until
 * then, so that a try which timed out and succeeds after all can still be recorded.
 */
export function scheduleRetry(
  challenge: ChallengeState,
  jitter: number,
  now: number,
  policy: Policy,
): ChallengeState {
  const ceiling = Math.min(FIRST_RETRY_MS * 2 ** challenge.deliveryTries, LONGEST_RETRY_MS);
  const dueAt = now + Math.round((ceiling * (1 + jitter)) / 2);
  return {
    ...challenge,
    deliveryTries: challenge.deliveryTries + 1,
    deliveryDueAt: Math.min(dueAt, triesEndAt(challenge, policy)),
  };
}

/** The first step of failing a mail: its code dies, and it is refunded unless someone has guessed at it. */
export function abandonMail(challenge: ChallengeState, mailIndex: number): ChallengeState {
  const mails = challenge.mails.map((mail, index) =>
    index === mailIndex ? { ...mail, codeDigest: null, refunded: !mail.guessed } : mail,
  );
  return { ...challenge, mails };
}

/** The last step, taken after the refund, so that whoever sees `failed` can ask again at once. */
export function markFailed(challenge: ChallengeState): ChallengeState {
  return { ...challenge, ...NO_LEASE, delivery: 'failed' };
}

/** Whether the mail that was tried is still the newest, but now another process's to finish. */
export function wasTakenOver(tried: ChallengeState, stored: ChallengeState): boolean {
  return stored.mails.length === tried.mails.length && stored.deliveryLease !== tried.deliveryLease;
}

function reasonToGiveUp(
  challenge: ChallengeState,
  now: number,
  policy: Policy,
): string | undefined {
  if (newestMail(challenge).codeDigest === null) return 'an earlier try failed for good';
  if (challenge.status === 'locked') return 'its challenge ran out of guesses first';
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
