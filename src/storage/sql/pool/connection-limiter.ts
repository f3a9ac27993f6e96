import type { DataSource, QueryRunner } from 'typeorm';
import { STORE_DEADLINE_MS, withDeadline } from '../../../common/deadline';
import { cancelStatement, destroyConnection, type DriverConnection } from './driver-connection';

// The default of both pg and mysql2.
const DEFAULT_POOL_SIZE = 10;
const RESERVED_FOR_APP = 1 / 4;
const RESPONSE_GRACE_MS = 1500;

/** A connection that we have taken from the pool. */
export interface Borrowed {
  runner: QueryRunner;
  connection: DriverConnection;
}

/** Our part of a connection pool. However slow the database is, we hold no more than that. */
export class ConnectionLimiter {
  readonly poolSize: number;
  private free: number;
  private readonly waiting = new Set<() => void>();
  private cancels: Promise<unknown> = Promise.resolve();
  private closing = false;

  constructor(
    private readonly dataSource: DataSource,
    isOwn: boolean,
  ) {
    const { poolSize, extra } = dataSource.options as { poolSize?: number; extra?: unknown };
    const { max, connectionLimit } = Object(extra) as Record<string, unknown>;
    this.poolSize = Number(max ?? connectionLimit ?? poolSize) || DEFAULT_POOL_SIZE;
    this.free = Math.max(
      1,
      this.poolSize - (isOwn ? 0 : Math.ceil(this.poolSize * RESERVED_FOR_APP)),
    );
  }

  /** Rejects with `DeadlineError` if no connection comes in time. */
  async borrow(): Promise<Borrowed> {
    let wake = (): void => undefined;
    let permit: Promise<void> | undefined;
    if (this.free > 0) this.free--;
    else permit = new Promise((resolve) => this.waiting.add((wake = resolve)));
    const borrowing = this.connect(permit);
    try {
      return await withDeadline(borrowing, STORE_DEADLINE_MS);
    } catch (error) {
      this.waiting.delete(wake);
      borrowing.then((late) => this.giveBack(late)).catch(() => undefined);
      throw error;
    }
  }

  async giveBack({ runner }: Borrowed): Promise<void> {
    try {
      await runner.release();
    } finally {
      this.passOn();
    }
  }

  /**
   * Frees a connection whose statement is overdue. Cutting it at once would free its place in the
   * pool but not on the server, where a statement that waits for a lock lives on. So it is cut only
   * once the server has heard our cancel: if it stays silent then, it is really dead.
   */
  async reclaim(borrowed: Borrowed, statement: Promise<unknown>): Promise<void> {
    let answered = false;
    const answer = statement.catch(() => undefined).then(() => (answered = true));
    for (let heard = false; !heard && !answered && !this.closing;) {
      heard = await this.cancel(borrowed.connection, () => answered);
      await withDeadline(answer, RESPONSE_GRACE_MS).catch(() => undefined);
    }
    // Also after an answer: a cancel that is still on its way must not hit the connection's next user.
    destroyConnection(borrowed.connection);
    await this.giveBack(borrowed);
  }

  /** Stops waiting for a server that cannot be reached, so that the pool can close. */
  stopCancelling(): void {
    this.closing = true;
  }

  private async connect(permit: Promise<void> | undefined): Promise<Borrowed> {
    if (permit) await permit;
    try {
      const runner = this.dataSource.createQueryRunner('master');
      return { runner, connection: (await runner.connect()) as DriverConnection };
    } catch (error) {
      this.passOn();
      throw error;
    }
  }

  // One at a time, since each takes a connection outside the pool.
  private cancel(connection: DriverConnection, isNeedless: () => boolean): Promise<boolean> {
    return (this.cancels = this.cancels
      .then(async () => {
        if (!this.closing && !isNeedless()) {
          await cancelStatement(this.dataSource.driver, connection);
        }
        return true;
      })
      .catch(() => false));
  }

  private passOn(): void {
    const [next] = this.waiting;
    if (next) {
      this.waiting.delete(next);
      next();
    } else {
      this.free++;
    }
  }
}
