import { secondsUntil } from '../rules/time';

const KEYS_PER_GENERATION = 25_000;

/**
 * A sliding window for each key, in bounded memory and with no timer; the throttler's own storage
 * has no cap. Keys live in two generations. When the young one is full the old one is dropped, so a
 * flood of new clients can push out only those that have gone quiet.
 */
export class SlidingWindows {
  private young = new Map<string, number[]>();
  private old = new Map<string, number[]>();

  /** Returns 0, or the seconds to wait. A refused hit is not counted, so that the wait stays true. */
  countHit(key: string, windowMs: number, limit: number): number {
    const now = Date.now();
    let expiries = this.young.get(key) ?? this.old.get(key) ?? [];
    while ((expiries[0] ?? Infinity) <= now) expiries.shift();
    if (this.young.size >= KEYS_PER_GENERATION && !this.young.has(key)) {
      this.old = this.young;
      this.young = new Map();
    }
    const isRefused = expiries.length >= limit;
    // Most clients come once, and `push` on an empty array would allocate 17 elements.
    if (expiries.length === 0) expiries = [now + windowMs];
    else if (!isRefused) expiries.push(now + windowMs);
    this.young.set(key, expiries);
    return isRefused ? secondsUntil(expiries[0] ?? now, now) : 0;
  }
}
