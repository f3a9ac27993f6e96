// A NAT may drop an idle connection without telling either end, and so may Lambda while a function
// is frozen. A write that got no response cannot be sent again, so in inline mode, where no poll keeps
// a connection alive, an idle one must first respond to a harmless read.

const IDLE_AFTER_MS = 1000;

/** How long an idle connection has to respond before it is replaced. */
export const PING_TIMEOUT_MS = 1000;

/** `lastUsedAt` is by `Date.now()`, since the monotonic clock may stand still in a frozen process. */
export function isIdle(lastUsedAt: number): boolean {
  return Math.abs(Date.now() - lastUsedAt) >= IDLE_AFTER_MS;
}
