import { hash } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import { STORE_DEADLINE_MS, withDeadline } from '../common/deadline';
import { EmailVerificationException } from '../common/email-verification.exception';
import { describeError } from '../common/logger';
import { OutageLog } from '../common/outage-log';
import { SETTINGS, type Settings, type ThrottleWindow } from '../options/settings';
import { SECOND, secondsUntil } from '../rules/time';
import { Store } from '../storage/store';
import { MemoryThrottlerStorage } from './memory-throttler.storage';

export type Counter = 'send' | 'check' | 'verify' | 'daily' | 'total';

/** The counts of the `throttle` option, in `throttle.storage`, the store (Redis) or memory. It fails closed. */
@Injectable()
export class Counters {
  // The long windows have memory of their own, so that the traffic of a minute cannot push them out.
  private readonly shortWindows = new MemoryThrottlerStorage();
  private readonly longWindows = new MemoryThrottlerStorage();
  private readonly outages = new OutageLog();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
  ) {}

  /** Counts a hit of `who`. Resolves with 0, or with the seconds to wait if it is one too many. */
  async hit(
    counter: Counter,
    who: string,
    { limit, windowSeconds }: ThrottleWindow,
  ): Promise<number> {
    const ttl = windowSeconds * SECOND;
    // A digest, so that a long clientKey takes no more memory than a short one.
    const key = hash('sha256', `${counter} ${who}`, 'base64url');
    const storage = this.settings.throttle && this.settings.throttle.storage;
    if (storage) return this.hitStorage(storage, counter, key, limit, ttl);
    if (this.store.throttleStorage) {
      const keyed = this.settings.keyring.digest(['throttle', key]);
      const counted = await this.store.throttleStorage.increment(keyed, ttl, limit, ttl, counter);
      return counted.timeToBlockExpire;
    }
    const memory =
      counter === 'daily' || counter === 'total' ? this.longWindows : this.shortWindows;
    return (await memory.increment(key, ttl, limit)).timeToBlockExpire;
  }

  /**
   * Storages differ in how long they block, and some count refused hits, so that under steady demand
   * one block starts the next. A new key for each fixed window gives the same limit with all of them.
   */
  private async hitStorage(
    storage: ThrottlerStorage,
    counter: Counter,
    key: string,
    limit: number,
    ttl: number,
  ): Promise<number> {
    const now = Date.now();
    const windowEnd = (Math.floor(now / ttl) + 1) * ttl;
    // Keyed, so that a copy of the storage does not give the clients' IP addresses away.
    const keyed = this.settings.keyring.digest(['throttle', key, String(windowEnd)]);
    try {
      const counted = storage.increment(keyed, ttl, limit, ttl, `email-verification-${counter}`);
      const { isBlocked, totalHits } = await withDeadline(
        Promise.resolve(counted),
        STORE_DEADLINE_MS,
      );
      return isBlocked || totalHits > limit ? secondsUntil(windowEnd, now) : 0;
    } catch (error) {
      this.outages.report(`throttle.storage is not available: ${describeError(error)}`);
      throw new EmailVerificationException('store_unavailable');
    }
  }
}
