import type { ThrottlerStorage } from '@nestjs/throttler';
import { secondsUntil } from '../rules/time';

const KEYS_PER_GENERATION = 25_000;

/**
 * A sliding window for each key, in bounded memory and with no timer; the throttler's own storage
 * has no cap. Keys live in two generations. When the young one is full the old one is dropped, so a
 * flood of new clients can push out only those that have gone quiet.
 */
export class MemoryThrottlerStorage implements ThrottlerStorage {
  private young = new Map<string, number[]>();
  private old = new Map<string, number[]>();

  increment(
    key: string,
    windowMs: number,
    limit: number,
  ): ReturnType<ThrottlerStorage['increment']> {
    const now = Date.now();
    const expiries = this.expiriesOf(key);
    while ((expiries[0] ?? Infinity) <= now) expiries.shift();

    // A refused hit is not counted, so the wait that we name stays true.
    const isBlocked = expiries.length >= limit;
    if (!isBlocked) expiries.push(now + windowMs);
    const wait = secondsUntil(expiries[0] ?? now, now);
    return Promise.resolve({
      totalHits: expiries.length,
      timeToExpire: wait,
      isBlocked,
      timeToBlockExpire: isBlocked ? wait : 0,
    });
  }

  private expiriesOf(key: string): number[] {
    const known = this.young.get(key);
    if (known) return known;
    const expiries = this.old.get(key) ?? [];
    if (this.young.size >= KEYS_PER_GENERATION) {
      this.old = this.young;
      this.young = new Map();
    }
    this.young.set(key, expiries);
    return expiries;
  }
}
