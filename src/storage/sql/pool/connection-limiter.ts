import type { DataSource, QueryRunner } from 'typeorm';
import { STORE_DEADLINE_MS, withDeadline } from '../../../common/deadline';
import { isIdle, PING_TIMEOUT_MS } from '../../idle-connections';
import {
  cancelStatement,
  destroyConnection,
  responds,
  type DriverConnection,
} from './driver-connection';

// The default of both pg and mysql2.
const DEFAULT_POOL_SIZE = 10;
const RESERVED_FOR_APP = 1 / 4;
const RESPONSE_GRACE_MS = 1500;
const RECLAIM_TIMEOUT_MS = 3000;
const CANCEL_ATTEMPTS = 2;
// Once one connection is found dropped. A whole pool of the default size must fit in the store's deadline.
const NEXT_PING_TIMEOUT_MS = 200;

/** A connection that we have taken from the pool. */
export interface Borrowed {
  runner: QueryRunner;
  connection: DriverConnection;
}

/** Caps how many of a pool's connections the module holds, however slow the database is. */
export class ConnectionLimiter {
  readonly poolSize: number;
  private permits: number;
  private readonly waiting = new Set<() => void>();
  private readonly lastUsedAt = new WeakMap<DriverConnection, number>();
  private readonly reclaiming = new Set<DriverConnection>();
  private cancels: Promise<void> = Promise.resolve();
  private closing = false;

  constructor(
    private readonly dataSource: DataSource,
    isOwn: boolean,
    private readonly pingsWhenIdle: boolean,
  ) {
    const { poolSize, extra } = dataSource.options as { poolSize?: number; extra?: unknown };
    const { max, connectionLimit } = Object(extra) as Record<string, unknown>;
    this.poolSize = Number(max ?? connectionLimit ?? poolSize) || DEFAULT_POOL_SIZE;
    this.permits = Math.max(
      1,
      this.poolSize - (isOwn ? 0 : Math.ceil(this.poolSize * RESERVED_FOR_APP)),
    );
  }

  /** Rejects with `DeadlineError` if no connection comes in time. */
  async borrow(): Promise<Borrowed> {
    let wake = (): void => undefined;
    let permit: Promise<void> | undefined;
    if (this.permits > 0) this.permits--;
    else permit = new Promise((resolve) => this.waiting.add((wake = resolve)));
    const borrowing = this.connect(permit);
    try {
      return await withDeadline(borrowing, STORE_DEADLINE_MS);
    } catch (error) {
      this.waiting.delete(wake);
      borrowing.then((late) => this.release(late)).catch(() => undefined);
      throw error;
    }
  }

  async release({ runner, connection }: Borrowed): Promise<void> {
    if (this.pingsWhenIdle) this.lastUsedAt.set(connection, Date.now());
    try {
      await runner.release();
    } finally {
      this.releasePermit();
    }
  }

  /**
   * Frees a connection whose statement has timed out. Destroying it is not enough: a statement that
   * waits for a lock would keep running on the server, and keep a server connection. So the statement
   * is cancelled first.
   */
  async reclaim(borrowed: Borrowed, sql: string, statement: Promise<unknown>): Promise<void> {
    if (this.closing) destroyConnection(borrowed.connection);
    this.reclaiming.add(borrowed.connection);
    let done = false;
    const response = statement.catch(() => undefined).then(() => (done = true));
    // After a failover the old server may never acknowledge, so the wait for it is bounded.
    const cancelling = this.cancel(borrowed.connection, sql, () => done).then(() =>
      withDeadline(response, RESPONSE_GRACE_MS),
    );
    await withDeadline(cancelling, RECLAIM_TIMEOUT_MS).catch(() => undefined);
    done = true;
    // Even if the statement has ended: a late cancel must not hit the connection's next user.
    destroyConnection(borrowed.connection);
    this.reclaiming.delete(borrowed.connection);
    await this.release(borrowed);
  }

  /**
   * Stops waiting for a server that cannot be reached, so that the pool can close. mysql2's pool never
   * finishes closing if a busy connection is destroyed meanwhile, so those go first.
   */
  stopCancelling(): void {
    this.closing = true;
    this.reclaiming.forEach(destroyConnection);
  }

  private async connect(permit: Promise<void> | undefined): Promise<Borrowed> {
    if (permit) await permit;
    try {
      return await (this.pingsWhenIdle ? this.takeLive() : this.take());
    } catch (error) {
      this.releasePermit();
      throw error;
    }
  }

  private async take(): Promise<Borrowed> {
    const runner = this.dataSource.createQueryRunner('master');
    return { runner, connection: (await runner.connect()) as DriverConnection };
  }

  /** Closes the pool's dropped connections, until it gives one that responds. */
  private async takeLive(): Promise<Borrowed> {
    for (let dropped = 0; dropped < this.poolSize; dropped++) {
      const { runner, connection } = await this.take();
      // A connection that we have not used yet may be new, or an idle one of the app's.
      const lastUsedAt = this.lastUsedAt.get(connection);
      if (lastUsedAt !== undefined && !isIdle(lastUsedAt)) return { runner, connection };
      // What dropped one idle connection has dropped the others, and there is no time to ping each.
      const isPresumedDropped = dropped > 0 && lastUsedAt !== undefined;
      const timeoutMs = dropped > 0 ? NEXT_PING_TIMEOUT_MS : PING_TIMEOUT_MS;
      if (!isPresumedDropped && (await responds(connection, timeoutMs))) {
        return { runner, connection };
      }
      destroyConnection(connection);
      await runner.release();
    }
    return this.take();
  }

  // One at a time, since each takes a connection outside the pool.
  private cancel(
    connection: DriverConnection,
    sql: string,
    isUnnecessary: () => boolean,
  ): Promise<void> {
    return (this.cancels = this.cancels.then(async () => {
      for (let attempt = 0; attempt < CANCEL_ATTEMPTS; attempt++) {
        if (this.closing || isUnnecessary()) return;
        try {
          return await cancelStatement(this.dataSource, connection, sql);
        } catch {
          // The timeout that led here has been logged.
        }
      }
    }));
  }

  private releasePermit(): void {
    const [next] = this.waiting;
    if (next) {
      this.waiting.delete(next);
      next();
    } else {
      this.permits++;
    }
  }
}
