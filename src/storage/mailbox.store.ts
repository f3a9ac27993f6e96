import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { PerPepper } from '../rules/keyring';
import { EMPTY_MAILBOX, forgottenAt, type MailboxState } from '../rules/mailbox';
import { Database } from './database';
import { Condition } from './entity-table';
import { EmailVerificationMailbox } from './mailbox.entity';
import { LOST, Store } from './store';

/** A mailbox's id under each pepper. Its row moves to the current one when it is next written. */
export type MailboxIds = PerPepper<string>;

@Injectable()
export class MailboxStore extends Store<EmailVerificationMailbox> {
  // In order of id, so that two processes cannot each hold a key that the other waits for.
  private readonly createShared = this.shared(async (rows: EmailVerificationMailbox[]) => {
    const inserted = await this.table.insertIfAbsent(
      rows.toSorted((a, b) => (a.id < b.id ? -1 : 1)),
    );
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

  /** Applies a rule to the stored mailbox, again whenever another caller got in between. */
  change(ids: MailboxIds, rule: (stored: MailboxState) => MailboxState): Promise<MailboxState> {
    return this.untilWon(async () => {
      const rows = await this.table.find({ id: Condition.anyOf(ids) });
      const seen = rows.find(({ id }) => id === ids[0]) ?? rows[0];
      const next = rule(seen ?? EMPTY_MAILBOX);
      if (next === (seen ?? EMPTY_MAILBOX)) return next;

      const row = toRow(ids[0], randomUUID(), next);
      const won = seen
        ? (await this.table.update(row, { id: seen.id, revision: seen.revision })) === 1
        : (await this.table.insertIfAbsent([row])) === 1;
      return won ? next : LOST;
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
}

function toRow(id: string, revision: string, mailbox: MailboxState): EmailVerificationMailbox {
  const { sends, wrongGuesses, lastWrongGuessAt } = mailbox;
  return { id, revision, sends, wrongGuesses, lastWrongGuessAt, purgeAt: forgottenAt(mailbox) };
}
