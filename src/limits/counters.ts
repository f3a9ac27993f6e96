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

/** One request of `who`, to be counted in this window. */
export interface Hit extends ThrottleWindow {
  counter: Counter;
  who: string;
}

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

  /**
   * Counts each hit in turn, and stops at the first that is one too many. Resolves with 0, or with the
   * seconds to wait for that one.
   */
  async hit(hits: Hit[]): Promise<number> {
    const { throttle, keyring } = this.settings;
    const storage = throttle && throttle.storage;
    if (!storage && this.store.countHits) {
      return this.store.countHits(
        hits.map((hit) => ({
          hexKey: keyring.digest(['throttle', keyOf(hit)]),
          windowMs: hit.windowSeconds * SECOND,
          limit: hit.limit,
        })),
      );
    }
    for (const hit of hits) {
      const retryAfter = storage ? await this.hitStorage(storage, hit) : this.hitMemory(hit);
      if (retryAfter > 0) return retryAfter;
    }
    return 0;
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

  private hitMemory(hit: Hit): number {
    const isLong = hit.counter === 'daily' || hit.counter === 'total';
    const windows = isLong ? this.longWindows : this.shortWindows;
    return windows.countHit(keyOf(hit), hit.windowSeconds * SECOND, hit.limit);
  }

  /**
   * Storages differ in how long they block, and some count refused hits, so that under steady demand
   * one block starts the next. A new key for each fixed window gives the same limit with all of them.
   */
  private async hitStorage(storage: ThrottlerStorage, hit: Hit): Promise<number> {
    const { counter, limit } = hit;
    const ttl = hit.windowSeconds * SECOND;
    const now = Date.now();
    const windowEnd = (Math.floor(now / ttl) + 1) * ttl;
    // Keyed, so that a copy of the storage does not give the clients' IP addresses away.
    const keyed = this.settings.keyring.digest(['throttle', keyOf(hit), String(windowEnd)]);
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

// A digest, so that a long clientKey takes no more memory than a short one.
function keyOf({ counter, who }: Hit): string {
  return hash('sha256', `${counter} ${who}`, 'base64url');
}

function describeOutage(error: unknown): string {
  return `throttle.storage is not available: ${describeError(error).replace(/\.$/, '')}`;
}
