import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource, EntityManager, QueryResult, QueryRunner } from 'typeorm';
import { DeadlineError, STORE_DEADLINE_MS, withDeadline } from '../../common/deadline';
import { describeError, logUnexpected } from '../../common/logger';
import { StoreFailures } from '../store-failures';
import { StoreError, type WriteOutcome } from '../store.error';
import {
  isBadValue,
  isConflict,
  isDuplicateKey,
  isReadOnly,
  needsMigration,
} from './driver-errors';
import { ConnectionLimiter } from './pool/connection-limiter';
import { destroyConnection, poolIsExhausted } from './pool/driver-connection';
import { emailVerificationEntities } from './schema';

const MIGRATION_MESSAGE =
  'A table or column of EmailVerificationModule is missing. Run the migrations: add ...emailVerificationMigrations to the migrations of your data source.';
const BAD_VALUE_MESSAGE = 'The verification table cannot store a value of this request.';
const TRANSACTION_POLL_MS = 5;
const MIN_STATEMENT_MS = 500;

export const SQLITE_DRIVERS: readonly string[] = ['sqljs', 'sqlite', 'better-sqlite3'];

/** Runs statements on the primary, each committed by itself, and turns failure into `StoreError`. */
export class Database {
  /** SQLite has no round trips to save, and all its callers share one connection. */
  readonly isEmbedded: boolean;
  private readonly pool: ConnectionLimiter;
  private readonly failures = new StoreFailures();

  constructor(
    readonly dataSource: DataSource,
    private readonly isOwn: boolean,
  ) {
    this.isEmbedded = SQLITE_DRIVERS.includes(dataSource.options.type);
    this.pool = new ConnectionLimiter(dataSource, isOwn);
  }

  /** With a `manager` that is in a transaction, the statement joins that transaction. */
  async run(sql: string, parameters: unknown[], manager?: EntityManager): Promise<QueryResult> {
    try {
      if (manager?.queryRunner) return await manager.queryRunner.query(sql, parameters, true);
      return await (this.isEmbedded
        ? this.runEmbedded(sql, parameters)
        : this.runPooled(sql, parameters));
    } catch (error) {
      // Inside the app's transaction, a conflict is rethrown as it is so that the app can retry.
      if (error instanceof StoreError || (manager?.queryRunner && isConflict(error))) throw error;
      throw this.explain(error);
    }
  }

  /**
   * On SQLite all callers share one connection, so a write made during the app's transaction would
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
  unavailable(cause: unknown, outcome: WriteOutcome = 'not-run'): StoreError {
    return this.failures.unavailable(cause, outcome);
  }

  /** Resolves with `undefined` if our tables can be read and written, or else with the likely fix. */
  check(): Promise<string | undefined> {
    return this.failures.check(this.probeTables());
  }

  prepareToClose(): void {
    this.pool.stopCancelling();
  }

  /** Closes the data source if it is ours. */
  async close(): Promise<void> {
    if (this.isOwn && this.dataSource.isInitialized) await this.dataSource.destroy();
  }

  // These statements match no row, but fail on a read-only node, a missing column or a missing right.
  private async probeTables(): Promise<void> {
    const { dataSource } = this;
    for (const entity of emailVerificationEntities) {
      if (!dataSource.isInitialized || !dataSource.hasMetadata(entity)) {
        throw this.unavailable('its data source is not initialised, or lacks our entities');
      }
      const { tablePath, columns } = dataSource.getMetadata(entity);
      const quote = (name: string): string => dataSource.driver.escape(name);
      const table = tablePath.split('.').map(quote).join('.');
      const names = columns.map(({ databaseName }) => quote(databaseName));
      for (const statement of [
        `INSERT INTO ${table} (${names.join()}) SELECT ${names.join()} FROM ${table}`,
        `UPDATE ${table} SET ${names[0]} = ${names[0]}`,
        `DELETE FROM ${table}`,
      ]) {
        await this.run(`${statement} WHERE 1 = 0`, []);
      }
    }
  }

  private async runEmbedded(sql: string, parameters: unknown[]): Promise<QueryResult> {
    const runner = this.dataSource.createQueryRunner();
    // sql.js saves its file when the runner is released.
    return runner.query(sql, parameters, true).finally(() => runner.release());
  }

  private async runPooled(sql: string, parameters: unknown[]): Promise<QueryResult> {
    const askedAt = performance.now();
    const borrowed = await this.pool.borrow().catch((error: unknown) => {
      throw this.explainNoConnection(error);
    });
    // If waiting for a connection used up the deadline, the statement still gets a minimum of time.
    const endsAt = Math.max(askedAt + STORE_DEADLINE_MS, performance.now() + MIN_STATEMENT_MS);
    const statement = queryWithRetries(borrowed.runner, sql, parameters, endsAt);
    let timedOut = false;
    try {
      return await withDeadline(statement, Math.ceil(endsAt - performance.now()));
    } catch (error) {
      // After a failover, open connections may lead to the old primary while new ones reach the new.
      if (isReadOnly(error)) destroyConnection(borrowed.connection);
      timedOut = error instanceof DeadlineError;
      throw timedOut
        ? this.unavailable(`no response within ${STORE_DEADLINE_MS} ms`, 'unknown')
        : error;
    } finally {
      if (timedOut) this.pool.reclaim(borrowed, statement).catch(logUnexpected);
      else await this.pool.release(borrowed);
    }
  }

  private explainNoConnection(error: unknown): StoreError {
    if (!(error instanceof DeadlineError) || !poolIsExhausted(this.dataSource.driver)) {
      return this.unavailable(error);
    }
    return this.failures.report(
      'not-run',
      `All ${this.pool.poolSize} connections of the data source's pool are in use, and none came free in time. Each call of the service needs one of its own, so call it before or after your transaction, not inside it. Or raise poolSize, or give the module its own pool with the "database" option.`,
    );
  }

  private explain(error: unknown): StoreError {
    if (needsMigration(error)) {
      return this.failures.report('not-run', MIGRATION_MESSAGE, MIGRATION_MESSAGE);
    }
    if (isDuplicateKey(error)) return new StoreError('duplicate-key');
    if (isReadOnly(error)) return this.unavailable(error, 'not-run');
    if (!isBadValue(error)) return this.unavailable(error, 'unknown');
    // MySQL quotes the value, and PostgreSQL gives its bytes.
    const cause = describeError(error).replace(/'.*|0x\w\w( 0x\w\w)*/g, '[hidden]');
    return this.failures.report(
      'bad-value',
      `${BAD_VALUE_MESSAGE} Check that its character set is Unicode (utf8mb4 on MySQL). The database said: ${cause}`,
      BAD_VALUE_MESSAGE,
    );
  }
}

async function queryWithRetries(
  runner: QueryRunner,
  sql: string,
  parameters: unknown[],
  endsAt: number,
): Promise<QueryResult> {
  for (;;) {
    try {
      return await runner.query(sql, parameters, true);
    } catch (error) {
      // Once the caller has been told that it failed, a statement must not start again.
      if (!isConflict(error) || performance.now() >= endsAt - 1) throw error;
    }
  }
}
