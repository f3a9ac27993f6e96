import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource, EntityManager, EntityMetadata, QueryResult, QueryRunner } from 'typeorm';
import { DeadlineError, STORE_DEADLINE_MS, withDeadline } from '../../common/deadline';
import { describeError, logUnexpected } from '../../common/logger';
import { StoreFailures } from '../store-failures';
import { StoreError } from '../store.error';
import { classifyDriverError } from './driver-errors';
import { ConnectionLimiter } from './pool/connection-limiter';
import { destroyConnection, poolIsExhausted } from './pool/driver-connection';

const MIGRATION_MESSAGE =
  'A table or column of EmailVerificationModule is missing. Run the migrations: add ...emailVerificationMigrations to the migrations of your data source.';
const BAD_VALUE_MESSAGE = 'The verification table cannot store a value of this request.';
const NOT_READY = 'its data source is not initialised, or lacks emailVerificationEntities';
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
    pingsWhenIdle: boolean,
  ) {
    this.isEmbedded = SQLITE_DRIVERS.includes(dataSource.options.type);
    this.pool = new ConnectionLimiter(dataSource, isOwn, pingsWhenIdle);
  }

  /** Throws `store_unavailable` until the data source knows the entity. */
  metadataOf(entity: new () => object): EntityMetadata {
    if (!this.dataSource.hasMetadata(entity)) throw this.failures.unavailable(NOT_READY);
    return this.dataSource.getMetadata(entity);
  }

  /** With a `manager` that is in a transaction, the statement joins that transaction. */
  async run(sql: string, parameters: unknown[], manager?: EntityManager): Promise<QueryResult> {
    try {
      if (manager?.queryRunner) return await manager.queryRunner.query(sql, parameters, true);
      if (!this.isEmbedded) return await this.runPooled(sql, parameters);
      const runner = this.dataSource.createQueryRunner();
      // sql.js saves its file when the runner is released.
      return await runner.query(sql, parameters, true).finally(() => runner.release());
    } catch (error) {
      // Inside the app's transaction, a conflict is rethrown as it is so that the app can retry.
      if (manager?.queryRunner && classifyDriverError(error) === 'conflict') throw error;
      throw error instanceof StoreError ? error : this.explain(error);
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
        throw this.failures.unavailable(
          'on SQLite, verify() cannot run while a transaction is open',
        );
      }
      await sleep(TRANSACTION_POLL_MS);
    }
  }

  /** Runs a health check. Resolves with the problem that made it fail, if it did. */
  check(probe: () => Promise<void>): Promise<string | undefined> {
    return this.failures.check(
      this.dataSource.isInitialized
        ? probe()
        : Promise.reject(this.failures.unavailable(NOT_READY)),
    );
  }

  prepareToClose(): void {
    this.pool.stopCancelling();
  }

  /** Closes the data source if it is ours. */
  async close(): Promise<void> {
    if (this.isOwn && this.dataSource.isInitialized) await this.dataSource.destroy();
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
      if (classifyDriverError(error) === 'read-only') destroyConnection(borrowed.connection);
      timedOut = error instanceof DeadlineError;
      throw timedOut
        ? this.failures.unavailable(`no response within ${STORE_DEADLINE_MS} ms`, 'unknown')
        : error;
    } finally {
      if (timedOut) this.pool.reclaim(borrowed, sql, statement).catch(logUnexpected);
      else await this.pool.release(borrowed);
    }
  }

  private explainNoConnection(error: unknown): StoreError {
    if (!(error instanceof DeadlineError) || !poolIsExhausted(this.dataSource.driver)) {
      return this.failures.unavailable(error);
    }
    return this.failures.report(
      'not-run',
      `All ${this.pool.poolSize} connections of the data source's pool are in use, and none came free in time. Each call of the service needs one of its own, so call it before or after your transaction, not inside it. Or raise poolSize, or give the module its own pool with the "database" option.`,
    );
  }

  private explain(error: unknown): StoreError {
    const kind = classifyDriverError(error);
    if (kind === 'missing-schema') {
      return this.failures.report('not-run', MIGRATION_MESSAGE, MIGRATION_MESSAGE);
    }
    if (kind === 'duplicate-key') return new StoreError('duplicate-key');
    if (kind === 'read-only') return this.failures.unavailable(error);
    if (kind !== 'bad-value') return this.failures.unavailable(error, 'unknown');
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
      if (classifyDriverError(error) !== 'conflict' || performance.now() >= endsAt - 1) throw error;
    }
  }
}
