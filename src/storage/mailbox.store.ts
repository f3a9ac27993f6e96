import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { PerPepper } from '../rules/keyring';
import {
  EMPTY_MAILBOX,
  mailboxExpiresAt,
  mergeMailboxes,
  type MailboxState,
} from '../rules/mailbox';
import { Database } from './sql/database';
import { Condition } from './sql/entity-table';
import { EmailVerificationMailbox } from './sql/mailbox.entity';
import { CONFLICT, Store } from './store';
import { StoreError } from './store.error';

/** A mailbox's id under each pepper. Its row moves to the current one when it is next written. */
export type MailboxIds = PerPepper<string>;

@Injectable()
export class MailboxStore extends Store<EmailVerificationMailbox> {
  // In order of id, so that two processes cannot each hold a key that the other waits for.
  private readonly createShared = this.shared(async (rows: EmailVerificationMailbox[]) => {
    const inserted = await this.table.insertIfAbsent(rows.toSorted(byId));
    return inserted === rows.length;
  });

  // Each revision is unique, so the two lists cannot pair up in any other way.
  private readonly deleteShared = this.shared(async (rows: { id: string; revision: string }[]) => {
    const deleted = await this.table.delete({
      id: Condition.anyOf(rows.map(({ id }) => id)),
      revision: Condition.anyOf(rows.map(({ revision }) => revision)),
    });
    return deleted === rows.length;
  });

  constructor(database: Database) {
    super(database, EmailVerificationMailbox);
  }

  async find(ids: MailboxIds): Promise<MailboxState> {
    const rows = await this.table.find({ id: Condition.anyOf(ids) });
    return rows.reduce<MailboxState>(mergeMailboxes, EMPTY_MAILBOX);
  }

  /**
   * Applies a rule to the stored mailbox, again whenever another caller got in between.
   *
   * While the peppers rotate, processes disagree on the mailbox's id, and no key can stop two of them
   * from each making a row. So a new row then starts empty, and a rule's result is written only to a
   * row that was read as the only one.
   */
  change(ids: MailboxIds, rule: (stored: MailboxState) => MailboxState): Promise<MailboxState> {
    return this.retryOnConflict(async () => {
      const [seen, twin] = (await this.table.find({ id: Condition.anyOf(ids) })).toSorted(byId);
      if (seen && twin) return this.absorb(seen, twin);
      const next = rule(seen ?? EMPTY_MAILBOX);
      if (next === (seen ?? EMPTY_MAILBOX)) return next;
      if (seen) return (await this.replace(seen, ids[0], next)) ? next : CONFLICT;

      const rotating = ids.length > 1;
      const row = toRow(ids[0], randomUUID(), rotating ? EMPTY_MAILBOX : next);
      return (await this.table.insertIfAbsent([row])) === 1 && !rotating ? next : CONFLICT;
    });
  }

  /**
   * Stores the first state of a mailbox without a read. False means that it may not have: the
   * statement is shared, and does not say whose row was there before. While the peppers rotate it
   * does not try, since the row may stand under an older id.
   */
  async create(ids: MailboxIds, revision: string, mailbox: MailboxState): Promise<boolean> {
    return ids.length === 1 && this.createShared(toRow(ids[0], revision, mailbox));
  }

  /** Undoes `create` without a read, if nothing was written since. False means that it may not have. */
  async deleteIfUnchanged(ids: MailboxIds, revision: string): Promise<boolean> {
    return ids.length === 1 && this.deleteShared({ id: ids[0], revision });
  }

  /** Makes one row of two. Every process keeps the one with the lower id, so none deletes both. */
  private async absorb(
    kept: EmailVerificationMailbox,
    twin: EmailVerificationMailbox,
  ): Promise<typeof CONFLICT> {
    if (await this.replace(kept, kept.id, mergeMailboxes(kept, twin))) {
      await this.table.delete({ id: twin.id, revision: twin.revision });
    }
    return CONFLICT;
  }

  private async replace(
    seen: EmailVerificationMailbox,
    id: string,
    next: MailboxState,
  ): Promise<boolean> {
    try {
      const where = { id: seen.id, revision: seen.revision };
      return (await this.table.update(toRow(id, randomUUID(), next), where)) === 1;
    } catch (error) {
      // A twin has appeared under the id that the row was to move to.
      if (StoreError.outcomeOf(error) === 'duplicate-key') return false;
      throw error;
    }
  }
}

function byId(a: { id: string }, b: { id: string }): number {
  return a.id < b.id ? -1 : 1;
}

function toRow(id: string, revision: string, mailbox: MailboxState): EmailVerificationMailbox {
  const { sends, wrongGuesses, lastWrongGuessAt, guessLog } = mailbox;
  return {
    id,
    revision,
    sends,
    wrongGuesses,
    lastWrongGuessAt,
    guessLog,
    purgeAt: mailboxExpiresAt(mailbox),
  };
}
