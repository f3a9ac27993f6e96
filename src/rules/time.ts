// Timestamps are epoch milliseconds. A thing has expired once `now` equals its expiry time.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Whole seconds from `now` to `timestamp`, rounded up so that waiting that long is always enough. */
export function secondsUntil(timestamp: number, now: number): number {
  return Math.max(0, Math.ceil((timestamp - now) / SECOND));
}
