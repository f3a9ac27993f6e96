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
        : await this.table.insertIfAbsent(row);
      return won ? next : LOST;
    });
  }

  /**
   * Stores the first state of a mailbox without a read, and says whether it had none.
   * While the peppers rotate it declines, since the row may stand under an older id.
   */
  async create(ids: MailboxIds, revision: string, mailbox: MailboxState): Promise<boolean> {
    return ids.length === 1 && this.table.insertIfAbsent(toRow(ids[0], revision, mailbox));
  }

  /** Undoes `create` without a read, and says whether it could: nothing was written in between. */
  async deleteIfUnchanged(ids: MailboxIds, revision: string): Promise<boolean> {
    return ids.length === 1 && (await this.table.delete({ id: ids[0], revision })) === 1;
  }

  /** Deletes up to `limit` mailboxes that have nothing left to remember, and returns how many. */
  async purgeBatch(now: number, limit: number): Promise<number> {
    return this.deleteExpired(await this.table.findDue(['id'], 'purgeAt', now, limit), now);
  }
}

function toRow(id: string, revision: string, mailbox: MailboxState): EmailVerificationMailbox {
  const { sends, wrongGuesses, lastWrongGuessAt } = mailbox;
  return { id, revision, sends, wrongGuesses, lastWrongGuessAt, purgeAt: forgottenAt(mailbox) };
}
