import { Inject, Injectable } from '@nestjs/common';
import { logger, logUnexpected } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import { MINUTE } from '../rules/time';
import { Store, type PurgeResult } from './store';

const BATCH_SIZE = 500;
const PURGE_EVERY_MS = MINUTE;

/** Deletes expired rows in small batches, so that memory and locks stay small however many there are. */
@Injectable()
export class Purger {
  private dueAt = 0;
  private running: Promise<void> | undefined;
  private batchInFlight: Promise<PurgeResult> | undefined;
  private closed = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
  ) {}

  /** Deletes all that has expired, and returns the number of rows. */
  async purge(): Promise<number> {
    return (await this.purgeBatches(Infinity)).deleted;
  }

  /** Purges once a minute, or at the next call while rows are left. It never rejects. */
  async purgeIfDue(maxBatches: number): Promise<void> {
    const now = this.settings.clock();
    if (this.running || this.batchInFlight || this.closed || now < this.dueAt) return;
    this.dueAt = now + PURGE_EVERY_MS;
    this.running = this.purgeBatches(maxBatches).then(({ finished }) => {
      if (!finished) this.dueAt = now;
    }, logUnexpected);
    await this.running;
    this.running = undefined;
  }

  async stop(): Promise<void> {
    this.closed = true;
    await this.running;
  }

  private async purgeBatches(maxBatches: number): Promise<{ deleted: number; finished: boolean }> {
    const now = this.settings.clock();
    let deleted = 0;
    for (let batch = 0; batch < maxBatches && !this.closed; batch++) {
      const purged = await this.purgeBatch(now);
      if (purged.unsent > 0) {
        logger.error(
          `Delivery failed for ${purged.unsent} mails: their challenges expired before any process sent them.`,
        );
      }
      deleted += purged.deleted;
      if (!purged.more) return { deleted, finished: true };
    }
    return { deleted, finished: false };
  }

  /** One at a time, since each batch that waited for a row of the app's transaction would keep a connection. */
  private async purgeBatch(now: number): Promise<PurgeResult> {
    // A failure reaches all who wait, so that they have one deadline.
    while (this.batchInFlight) await this.batchInFlight;
    this.batchInFlight = this.store.purge(now, BATCH_SIZE).finally(() => {
      this.batchInFlight = undefined;
    });
    return this.batchInFlight;
  }
}
