import { hash } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import { STORE_DEADLINE_MS, withDeadline } from '../common/deadline';
import { EmailVerificationException } from '../common/email-verification.exception';
import { describeError, OutageLog } from '../common/logger';
import { SETTINGS, type Settings, type ThrottleWindow } from '../options/settings';
import { SECOND, secondsUntil } from '../rules/time';
import { Store } from '../storage/store';
import { SlidingWindows } from './sliding-windows';

export type Counter = 'send' | 'check' | 'verify' | 'daily' | 'total';

const HEALTH_KEY = 'email-verification-health';

/** The counts of the `throttle` option, in `throttle.storage`, the store (Redis) or memory. It fails closed. */
@Injectable()
export class Counters {
  // The long windows have memory of their own, so that the traffic of a minute cannot push them out.
  private readonly shortWindows = new SlidingWindows();
  private readonly longWindows = new SlidingWindows();
  private readonly outages = new OutageLog();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
  ) {}

  /** Counts a hit of `who`. Resolves with 0, or with the seconds to wait if it is one too many. */
  async hit(counter: Counter, who: string, window: ThrottleWindow): Promise<number> {
    const { throttle, keyring } = this.settings;
    const [ttl, limit] = [window.windowSeconds * SECOND, window.limit];
    // A digest, so that a long clientKey takes no more memory than a short one.
    const key = hash('sha256', `${counter} ${who}`, 'base64url');
    const storage = throttle && throttle.storage;
    if (storage) return this.hitStorage(storage, counter, key, limit, ttl);
    if (this.store.countHit) {
      return this.store.countHit(keyring.digest(['throttle', key]), ttl, limit);
    }
    const isLong = counter === 'daily' || counter === 'total';
    return (isLong ? this.longWindows : this.shortWindows).countHit(key, ttl, limit);
  }

  /** Tests `throttle.storage` with a key that no client has. Resolves with nothing if there is no storage. */
  async check(): Promise<{ ok: boolean; problem?: string } | undefined> {
    const { throttle } = this.settings;
    if (!throttle || !throttle.storage) return undefined;
    try {
      const counted = throttle.storage.increment(HEALTH_KEY, SECOND, 1, SECOND, HEALTH_KEY);
      await withDeadline(Promise.resolve(counted), STORE_DEADLINE_MS);
      return { ok: true };
    } catch (error) {
      return { ok: false, problem: `${describeOutage(error)}. Check that its server is up.` };
    }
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
      const record = await withDeadline(Promise.resolve(counted), STORE_DEADLINE_MS);
      return record.isBlocked || record.totalHits > limit ? secondsUntil(windowEnd, now) : 0;
    } catch (error) {
      this.outages.report(describeOutage(error));
      throw new EmailVerificationException('store_unavailable');
    }
  }
}

function describeOutage(error: unknown): string {
  return `throttle.storage is not available: ${describeError(error).replace(/\.$/, '')}`;
}
