import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource, EntityManager, QueryResult } from 'typeorm';
import { DeadlineError, STORE_DEADLINE_MS, withDeadline } from '../common/deadline';
import { EmailVerificationException } from '../common/email-verification.exception';
import { describeError } from '../common/logger';
import { OutageLog } from '../common/outage-log';
import { isConflict, isMissingTable } from './driver-errors';

const MISSING_TABLE_MESSAGE =
  'A table of EmailVerificationModule is missing. Run the migration: add ...emailVerificationMigrations to the migrations of your data source.';
const SINGLE_CONNECTION_DRIVERS = new Set<string>(['sqljs', 'sqlite', 'better-sqlite3']);
const TRANSACTION_POLL_MS = 5;

/** How mysql2's and pg's connections are cut. */
interface Connection {
  destroy?: () => unknown;
  end?: () => unknown;
}

/** Runs statements on the primary, each committed by itself, and turns failure into `store_unavailable`. */
export class Database {
  private readonly outages = new OutageLog();

  constructor(readonly dataSource: DataSource) {}

  /** SQLite has no round trips to save, and all its callers share one connection. */
  get isEmbedded(): boolean {
    return SINGLE_CONNECTION_DRIVERS.has(this.dataSource.options.type);
  }

  /** With a `manager` that is in a transaction, the statement joins that transaction. */
  async run(sql: string, parameters: unknown[], manager?: EntityManager): Promise<QueryResult> {
    try {
      if (manager?.queryRunner) return await manager.queryRunner.query(sql, parameters, true);
      return await this.runAlone(sql, parameters);
    } catch (error) {
      // The host knows this error as its cue to run its transaction again.
      if (manager?.queryRunner && isConflict(error)) throw error;
      throw this.unavailable(error);
    }
  }

  /**
   * On SQLite all callers share one connection, so a write made during the host's transaction would
   * be erased by its rollback. This waits for that transaction to end.
   */
  async outsideTransactions(): Promise<void> {
    if (!this.isEmbedded) return;
    const giveUpAt = performance.now() + STORE_DEADLINE_MS;
    while (this.dataSource.createQueryRunner().isTransactionActive) {
      if (performance.now() > giveUpAt) {
        throw this.unavailable('on SQLite, verify() cannot run while a transaction is open');
      }
      await sleep(TRANSACTION_POLL_MS);
    }
  }

  /** Logs the cause and makes the error that callers get. */
  unavailable(cause: unknown): EmailVerificationException {
    const message = isMissingTable(cause) ? MISSING_TABLE_MESSAGE : undefined;
    this.outages.report(message ?? `The database is not available: ${describeError(cause)}`);
    return new EmailVerificationException('store_unavailable', { message });
  }

  private async runAlone(sql: string, parameters: unknown[]): Promise<QueryResult> {
    const runner = this.dataSource.createQueryRunner('master');
    let connection: Connection | undefined;
    let abandoned = false;
    const attempt = async (): Promise<QueryResult> => {
      try {
        connection = (await runner.connect()) as Connection;
        // Once the caller has been told that it failed, a statement must not start.
        while (!abandoned) {
          try {
            return await runner.query(sql, parameters, true);
          } catch (error) {
            if (!isConflict(error)) throw error;
          }
        }
        throw new DeadlineError();
      } finally {
        await runner.release();
      }
    };

    try {
      return await withDeadline(attempt(), STORE_DEADLINE_MS);
    } catch (error) {
      abandoned = error instanceof DeadlineError;
      // A connection that has gone silent would hold its place in the host's pool for good.
      if (abandoned && !this.isEmbedded) {
        void (connection?.destroy ?? connection?.end)?.call(connection);
      }
      throw error;
    }
  }
}
