import type { EntityManager } from 'typeorm';
import type { ChallengeStatus } from '../../protocol/challenge.types';
import type { ChallengeState } from '../../rules/challenge-state';
import { requireJoinable, type AppTransaction } from '../app-transaction';
import { batched } from '../batch';
import { CONFLICT, retryOnConflict } from '../retry-on-conflict';
import type {
  ChallengeCondition,
  ChallengeFilter,
  DueMail,
  LeasedMail,
  MailboxKey,
  PurgeResult,
  Store,
  StoredMailbox,
} from '../store';
import { countUnsent, inChunks, matching } from '../store-helpers';
import { StoreError } from '../store.error';
import { EmailVerificationChallenge } from './challenge.entity';
import type { Database } from './database';
import {
  anyOf,
  atLeast,
  atMost,
  EntityTable,
  INCREMENT,
  type Changes,
  type RowUpdate,
  type WhereId,
} from './entity-table';
import { EmailVerificationMailbox } from './mailbox.entity';

type ChallengeUpdate = RowUpdate<ChallengeState>;

/** The store on PostgreSQL, MySQL, MariaDB and SQLite. */
export class SqlStore implements Store {
  // These five are batched: calls that come together make one statement.
  private readonly getBatch: (id: string) => Promise<ChallengeState[]>;
  private readonly updateBatch?: (update: ChallengeUpdate) => Promise<ChallengeUpdate[]>;
  readonly insertChallenge: Store['insertChallenge'];
  readonly insertMailbox: Store['insertMailbox'];
  readonly deleteMailbox: Store['deleteMailbox'];
  private challengeTable: EntityTable<ChallengeState> | undefined;
  private mailboxTable: EntityTable<StoredMailbox> | undefined;

  constructor(private readonly database: Database) {
    // SQLite has no round trips to save.
    const batch: typeof batched = database.isEmbedded
      ? (run) => async (item) => run([item])
      : batched;
    this.getBatch = batch((ids) => this.challenges.find({ id: anyOf(ids) }));
    // Only PostgreSQL says which rows an UPDATE has changed, and each caller must know of its own.
    if (database.dataSource.options.type === 'postgres') {
      this.updateBatch = batch(async (updates) =>
        updates.length > 1 ? this.challenges.updateEach(updates, 'version') : [],
      );
    }
    this.insertChallenge = batch((rows) => this.challenges.insert(rows));
    this.insertMailbox = batch(async (rows) => {
      // In order of id, so that two processes cannot each hold a key that the other waits for.
      const sorted = rows.toSorted((a, b) => (a.id < b.id ? -1 : 1));
      return (await this.mailboxes.insertIfAbsent(sorted)) === rows.length;
    });
    this.deleteMailbox = batch(async (keys) => {
      // Each revision is unique, so an id cannot match with another mailbox's revision.
      const deleted = await this.mailboxes.delete({
        id: anyOf(keys.map(({ id }) => id)),
        revision: anyOf(keys.map(({ revision }) => revision)),
      });
      return deleted === keys.length;
    });
  }

  async getChallenge(
    id: string,
    transaction?: AppTransaction,
  ): Promise<ChallengeState | undefined> {
    const manager = managerOf(transaction);
    const rows = await (manager ? this.challenges.find({ id }, { manager }) : this.getBatch(id));
    return rows.find((row) => row.id === id);
  }

  async findChallenges(filter: ChallengeFilter, limit?: number): Promise<ChallengeState[]> {
    // MySQL's own comparison ignores case and accents.
    return matching(await this.challenges.find(filter, { limit }), filter);
  }

  async updateChallenge(
    condition: ChallengeCondition,
    changes: Partial<ChallengeState>,
    transaction?: AppTransaction,
  ): Promise<boolean> {
    const manager = managerOf(transaction);
    const update = { condition, changes };
    if (!manager && (await this.updateBatch?.(update))?.includes(update)) return true;
    // No batch has made it: it came alone, or its row is locked, or its condition does not hold.
    const values: Changes<ChallengeState> = { ...changes, version: INCREMENT };
    return (await this.challenges.update(values, condition, manager)) === 1;
  }

  async deleteChallenges(ids: string[], version?: number): Promise<number> {
    let deleted = 0;
    for (const chunk of inChunks(ids)) {
      // Every version passes `atLeast(0)`, which only keeps MySQL from scanning the table.
      const where = { id: anyOf(chunk), version: version ?? atLeast(0) };
      deleted += await this.challenges.delete(where);
    }
    return deleted;
  }

  async findDueMail(by: number, limit: number, status?: ChallengeStatus): Promise<DueMail[]> {
    const columns = ['id', 'status', 'trusted', 'deliveryDueAt'] as const;
    return this.challenges.findDue(columns, 'deliveryDueAt', by, limit, status && { status });
  }

  markSent(mails: LeasedMail[]): Promise<void> {
    return this.updateLeased(mails, { delivery: 'sent', deliveryLease: null, deliveryDueAt: null });
  }

  setLeaseEnd(mails: LeasedMail[], deliveryDueAt: number): Promise<void> {
    return this.updateLeased(mails, { deliveryDueAt, version: INCREMENT });
  }

  async getMailboxes(ids: readonly string[]): Promise<StoredMailbox[]> {
    return this.mailboxes.find({ id: anyOf(ids) });
  }

  async replaceMailbox({ id, revision }: MailboxKey, next: StoredMailbox): Promise<boolean> {
    try {
      return (await this.mailboxes.update(next, { id, revision })) === 1;
    } catch (error) {
      if (StoreError.outcomeOf(error) === 'duplicate-key') return false;
      throw error;
    }
  }

  async purge(now: number, limit: number): Promise<PurgeResult> {
    const challenges = await purgeTable(this.challenges, ['delivery', 'status'], now, limit);
    const mailboxes = await purgeTable(this.mailboxes, [], now, limit);
    return {
      deleted: challenges.deleted + mailboxes.deleted,
      unsent: countUnsent(challenges.found),
      more: challenges.found.length === limit || mailboxes.found.length === limit,
    };
  }

  check(): Promise<string | undefined> {
    return this.database.check(() => this.probeTables());
  }

  outsideTransactions(): Promise<void> {
    return this.database.outsideTransactions();
  }

  prepareToClose(): void {
    this.database.prepareToClose();
  }

  close(): Promise<void> {
    return this.database.close();
  }

  // The tables are built at first use, since an app may initialise its data source after the boot.
  private get challenges(): EntityTable<ChallengeState> {
    return (this.challengeTable ??= new EntityTable(this.database, EmailVerificationChallenge));
  }

  private get mailboxes(): EntityTable<StoredMailbox> {
    return (this.mailboxTable ??= new EntityTable(this.database, EmailVerificationMailbox));
  }

  private async probeTables(): Promise<void> {
    await this.challenges.probe();
    await this.mailboxes.probe();
  }

  private async updateLeased(mails: LeasedMail[], changes: Changes<ChallengeState>): Promise<void> {
    for (const chunk of inChunks(mails)) {
      // Each lease is unique, so an id cannot match with another challenge's lease.
      await this.challenges.update(changes, {
        id: anyOf(chunk.map(({ id }) => id)),
        deliveryLease: anyOf(chunk.map(({ deliveryLease }) => deliveryLease)),
      });
    }
  }
}

function managerOf(transaction: AppTransaction | undefined): EntityManager | undefined {
  if (transaction) requireJoinable(transaction, 'SQL');
  return transaction?.manager as EntityManager | undefined;
}

function purgeTable<Row extends { id: string; purgeAt: number }, Key extends keyof Row & string>(
  table: EntityTable<Row>,
  columns: Key[],
  now: number,
  limit: number,
): Promise<{ found: Pick<Row, Key | 'id'>[]; deleted: number }> {
  return retryOnConflict(async () => {
    const found = await table.findDue<Key | 'id'>(['id', ...columns], 'purgeAt', now, limit);
    if (found.length === 0) return { found, deleted: 0 };
    // The time is tested again, since a row may have been renewed since it was found.
    const where = { id: anyOf(found.map(({ id }) => id)), purgeAt: atMost(now) };
    const deleted = await table.delete(where as WhereId<Row>);
    return deleted === 0 ? CONFLICT : { found, deleted };
  });
}
