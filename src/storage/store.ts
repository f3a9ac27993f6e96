import type { ChallengeStatus } from '../protocol/challenge.types';
import type { ChallengeState } from '../rules/challenge-state';
import type { MailboxState } from '../rules/mailbox';
import type { AppTransaction } from './app-transaction';

/** Values that a challenge must all have. It has `email` or `userId`, or both. */
export type ChallengeFilter = Partial<
  Pick<ChallengeState, 'email' | 'purpose' | 'reference' | 'status'> & { userId: string }
>;

/** The condition of an update: the challenge with this id must have each of the other values. */
export type ChallengeCondition = Pick<ChallengeState, 'id'> &
  Partial<Pick<ChallengeState, 'version' | 'delivery' | 'proofUsed'> & { proofDigest: string }>;

/** A challenge's newest email, for as long as this lease is on it. */
export type LeasedMail = Pick<ChallengeState, 'id' | 'deliveryLease'>;

export type DueMail = Pick<ChallengeState, 'id' | 'status' | 'trusted' | 'deliveryDueAt'>;

/** One stored version of one mailbox. */
export interface MailboxKey {
  id: string;
  revision: string;
}

export interface StoredMailbox extends MailboxKey, MailboxState {
  purgeAt: number;
}

export interface SharedWindow {
  hexKey: string;
  windowMs: number;
  limit: number;
}

export interface PurgeResult {
  /** Challenges and mailboxes together. */
  deleted: number;
  /** The deleted challenges that were not verified and whose email was still pending. */
  unsent: number;
  /** Whether more may have expired. */
  more: boolean;
}

/**
 * All that the module needs of a database; the class is also its injection token. Each write is atomic
 * and committed when it resolves. A call that fails rejects with `StoreError`, which says whether the
 * write may have landed.
 */
export abstract class Store {
  /** With a `transaction`, reads inside it, or throws if this store cannot join it. */
  abstract getChallenge(
    id: string,
    transaction?: AppTransaction,
  ): Promise<ChallengeState | undefined>;

  /** In no order, and never a notification. With `limit`, it loads about that many challenges at most, and may miss the rest. */
  abstract findChallenges(filter: ChallengeFilter, limit?: number): Promise<ChallengeState[]>;

  abstract insertChallenge(challenge: ChallengeState): Promise<void>;

  /**
   * If the condition holds, writes these fields and raises `version`. Says whether it did. It must not
   * write other fields, since `markSent` changes some without raising `version`.
   */
  abstract updateChallenge(
    condition: ChallengeCondition,
    changes: Partial<ChallengeState>,
    transaction?: AppTransaction,
  ): Promise<boolean>;

  /** Resolves with the number deleted. With `version`, deletes only challenges that have it. */
  abstract deleteChallenges(ids: string[], version?: number): Promise<number>;

  /** Up to `limit` records whose `deliveryDueAt` is at or before `by`, the oldest first. With `status`, only those that have it. */
  abstract findDueMail(by: number, limit: number, status?: ChallengeStatus): Promise<DueMail[]>;

  /**
   * Sets `delivery` to `sent`, and clears the lease and the due time. It leaves `version` alone, so
   * that a guess which arrives at the same moment needs no second round.
   */
  abstract markSent(mails: LeasedMail[]): Promise<void>;

  /** Sets `deliveryDueAt` and raises `version`. */
  abstract setLeaseEnd(mails: LeasedMail[], deliveryDueAt: number): Promise<void>;

  /** The rows of these ids, as they all were at one moment. */
  abstract getMailboxes(ids: readonly string[]): Promise<StoredMailbox[]>;

  /** Inserts unless the id is taken. True means that it did; after false, it may or may not have. */
  abstract insertMailbox(mailbox: StoredMailbox): Promise<boolean>;

  /** Replaces `seen`, and says whether it did. `next` may have another id, which must then be free. */
  abstract replaceMailbox(seen: MailboxKey, next: StoredMailbox): Promise<boolean>;

  /** Deletes this revision. True means that it did; after false, it may or may not have. */
  abstract deleteMailbox(key: MailboxKey): Promise<boolean>;

  /** Deletes up to `limit` challenges, and as many mailboxes, whose `purgeAt` is at or before `now`. */
  abstract purge(now: number, limit: number): Promise<PurgeResult>;

  /** Resolves within 9 seconds: with nothing if the store is usable, else with the likely fix. Never rejects. */
  abstract check(): Promise<string | undefined>;

  /**
   * Counts a hit in each of these sliding windows, which all processes share, and stops at the first that
   * is full. Resolves with 0, or the seconds to wait for that one.
   */
  countHits?(windows: SharedWindow[]): Promise<number>;

  /** Resolves once no rollback of the app's can undo our next write. */
  outsideTransactions?(): Promise<void>;

  /** Called when the app begins to close. Calls may still follow. */
  prepareToClose?(): void;

  /** Closes the connections that the module opened itself. */
  abstract close(): Promise<void>;
}
