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
    let expiries = this.young.get(key) ?? this.old.get(key) ?? [];
    while ((expiries[0] ?? Infinity) <= now) expiries.shift();

    // A refused hit is not counted, so the wait that we name stays true.
    const isBlocked = expiries.length >= limit;
    // Most clients come once, and `push` on an empty array would allocate 17 elements.
    if (expiries.length === 0) expiries = [now + windowMs];
    else if (!isBlocked) expiries.push(now + windowMs);
    this.keep(key, expiries);

    const wait = secondsUntil(expiries[0] ?? now, now);
    return Promise.resolve({
      totalHits: expiries.length,
      timeToExpire: wait,
      isBlocked,
      timeToBlockExpire: isBlocked ? wait : 0,
    });
  }

  private keep(key: string, expiries: number[]): void {
    if (this.young.size >= KEYS_PER_GENERATION && !this.young.has(key)) {
      this.old = this.young;
      this.young = new Map();
    }
    this.young.set(key, expiries);
  }
}
