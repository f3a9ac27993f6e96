import type { DataSource, QueryRunner } from 'typeorm';
import { STORE_DEADLINE_MS, withDeadline } from '../../../common/deadline';
import { isIdle, PING_TIMEOUT_MS } from '../../idle-connections';
import {
  cancelStatement,
  countFreeConnections,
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
  /** Those that are being reclaimed or pinged, for which no caller may be waiting. */
  private readonly inDoubt = new Set<DriverConnection>();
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

  async release(borrowed: Borrowed): Promise<void> {
    try {
      await this.putBack(borrowed);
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
    this.inDoubt.add(borrowed.connection);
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
    this.inDoubt.delete(borrowed.connection);
    await this.release(borrowed);
  }

  /**
   * Stops waiting for a server that cannot be reached, so that the pool can close. mysql2's pool never
   * finishes closing if a busy connection is destroyed meanwhile, so those go first.
   */
  stopCancelling(): void {
    this.closing = true;
    this.inDoubt.forEach(destroyConnection);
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

  private putBack({ runner, connection }: Borrowed): Promise<void> {
    if (this.pingsWhenIdle) this.lastUsedAt.set(connection, Date.now());
    return runner.release();
  }

  private async takeLive(): Promise<Borrowed> {
    return (await this.takeIfLive()) ?? (await this.takeFirstToRespond()) ?? this.take();
  }

  /** Takes the pool's next connection, or closes it if it has been dropped. */
  private async takeIfLive(): Promise<Borrowed | undefined> {
    const borrowed = await this.take();
    const { runner, connection } = borrowed;
    // A connection that we have not used yet may be new, or an idle one of the app's.
    const lastUsedAt = this.lastUsedAt.get(connection);
    if (lastUsedAt !== undefined && !isIdle(lastUsedAt)) return borrowed;
    this.inDoubt.add(connection);
    const isLive = await responds(connection, PING_TIMEOUT_MS);
    this.inDoubt.delete(connection);
    if (isLive) return borrowed;
    destroyConnection(connection);
    await runner.release();
    return undefined;
  }

  /**
   * What dropped one connection may have dropped the others, and there is no time to ping them in turn.
   * So this pings all the free ones at once, and a new one. They need no permit: a live one goes back
   * after one round trip, and a dropped one is of no use to the app.
   */
  private takeFirstToRespond(): Promise<Borrowed | undefined> {
    const length = countFreeConnections(this.dataSource.driver) + 1;
    return new Promise((resolve) => {
      let first: Borrowed | undefined;
      const pings = Array.from({ length }, async () => {
        const live = await this.takeIfLive();
        if (!live) return;
        if (first) return this.putBack(live);
        first = live;
        // A ping that outlived its caller could keep mysql2's pool from closing.
        if (!this.closing) resolve(first);
      });
      void Promise.allSettled(pings).then(() => resolve(first));
    });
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
