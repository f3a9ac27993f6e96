import { browser } from './browser-globals';
import type { VerificationFlowState } from './flow.types';

const FIRST_POLL_MS = 1000;
const LONGEST_POLL_MS = 15_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const CLOCK_CHECK_MS = 1000;
const CLOCK_JUMP_MS = 5000;
const PAGE_RETURN_EVENTS = ['focus', 'visibilitychange', 'pageshow'];

/** It changes when the device's clock is set, and on some devices after sleep. */
const clockOffset = (): number => Date.now() - performance.now();

/**
 * Calls `poll` once, when a state may have changed with no action of the person's, unless `signal`
 * aborts first. `polls` counts the calls since the last action.
 */
export function watch(
  state: VerificationFlowState,
  polls: number,
  signal: AbortSignal,
  poll: () => void,
): void {
  if (state.step === 'address') return;
  const backoffMs = Math.min(FIRST_POLL_MS * 2 ** polls, LONGEST_POLL_MS);
  const waitMs =
    state.step === 'done'
      ? Math.min(Math.max((state.expiresAt ?? 0) - Date.now(), backoffMs), LONGEST_TIMER_MS)
      : state.delivery === 'pending' && backoffMs;
  const offset = clockOffset();
  const timers = [
    waitMs === false ? undefined : setTimeout(wake, waitMs),
    setInterval(() => Math.abs(clockOffset() - offset) > CLOCK_JUMP_MS && wake(), CLOCK_CHECK_MS),
  ];
  // In Node, a flow that no one destroys must not keep the process alive.
  for (const timer of timers) (timer as { unref?: () => void } | undefined)?.unref?.();
  // While the person was away, the email may have bounced, or the proof have been spent.
  for (const type of PAGE_RETURN_EVENTS) browser.addEventListener?.(type, wakeIfVisible);
  signal.addEventListener('abort', stop);

  function stop(): void {
    clearTimeout(timers[0]);
    clearInterval(timers[1]);
    for (const type of PAGE_RETURN_EVENTS) browser.removeEventListener?.(type, wakeIfVisible);
    signal.removeEventListener('abort', stop);
  }

  function wakeIfVisible(): void {
    if (!browser.document?.hidden) wake();
  }

  function wake(): void {
    stop();
    poll();
  }
}
