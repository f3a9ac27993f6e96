import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, type Settings } from '../options/settings';
import type { PerPepper } from '../rules/keyring';
import {
  EMPTY_MAILBOX,
  mailboxExpiresAt,
  mergeMailboxes,
  type MailboxState,
} from '../rules/mailbox';
import { CONFLICT, retryOnConflict } from './retry-on-conflict';
import { Store, type StoredMailbox } from './store';

/** A mailbox's id under each pepper. Its row moves to the current id when it is next written. */
export type MailboxIds = PerPepper<string>;

/**
 * Changes mailboxes safely across processes, by conditional writes. During a pepper rotation,
 * processes disagree on a mailbox's id, so two of them may each insert a row for it.
 */
@Injectable()
export class MailboxRepository {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
  ) {}

  async find(ids: MailboxIds): Promise<MailboxState> {
    return (await this.store.getMailboxes(ids)).reduce<MailboxState>(mergeMailboxes, EMPTY_MAILBOX);
  }

  /**
   * Applies a rule to the stored mailbox, and again if another caller writes first. The result is
   * written only to a row that was read as the mailbox's only one, so a new row starts empty.
   */
  change(ids: MailboxIds, rule: (stored: MailboxState) => MailboxState): Promise<MailboxState> {
    return retryOnConflict(async () => {
      const rows = await this.store.getMailboxes(ids);
      const [seen, duplicate] = rows.toSorted((a, b) => (a.id < b.id ? -1 : 1));
      if (seen && duplicate) {
        await this.merge(seen, duplicate);
        return CONFLICT;
      }
      const next = rule(seen ?? EMPTY_MAILBOX);
      if (next === (seen ?? EMPTY_MAILBOX)) return next;
      if (seen) {
        return (await this.store.replaceMailbox(seen, this.toRow(ids[0], next))) ? next : CONFLICT;
      }
      await this.store.insertMailbox(this.toRow(ids[0], EMPTY_MAILBOX));
      return CONFLICT;
    });
  }

  /**
   * Stores a mailbox's first state without a read. After false, it may or may not have. During a
   * rotation it does not try, since the mailbox may have a row under an older id.
   */
  async create(ids: MailboxIds, revision: string, mailbox: MailboxState): Promise<boolean> {
    return ids.length === 1 && this.store.insertMailbox(this.toRow(ids[0], mailbox, revision));
  }

  /** Undoes `create` without a read, if nothing was written since. After false, it may or may not have. */
  async deleteIfUnchanged(ids: MailboxIds, revision: string): Promise<boolean> {
    return ids.length === 1 && this.store.deleteMailbox({ id: ids[0], revision });
  }

  // Every process keeps the row with the lower id, so two of them cannot delete both.
  private async merge(kept: StoredMailbox, duplicate: StoredMailbox): Promise<void> {
    if (
      await this.store.replaceMailbox(kept, this.toRow(kept.id, mergeMailboxes(kept, duplicate)))
    ) {
      await this.store.deleteMailbox(duplicate);
    }
  }

  private toRow(id: string, mailbox: MailboxState, revision: string = randomUUID()): StoredMailbox {
    const { sends, wrongGuesses, lastWrongGuessAt, guessLog } = mailbox;
    const purgeAt = mailboxExpiresAt(mailbox, this.settings.mailboxPolicy);
    return { id, revision, sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt };
  }
}
