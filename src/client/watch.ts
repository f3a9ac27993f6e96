import type { VerificationFlowState } from './flow.types';

const FIRST_POLL_MS = 1000;
const LONGEST_POLL_MS = 15_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const PAGE_RETURN_EVENTS = ['focus', 'visibilitychange'];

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
  const page = globalThis as Partial<EventTarget>;
  const waitMs =
    state.step === 'done'
      ? Math.min((state.expiresAt ?? 0) - Date.now(), LONGEST_TIMER_MS)
      : state.delivery === 'pending' && Math.min(FIRST_POLL_MS * 2 ** polls, LONGEST_POLL_MS);
  const timer = waitMs === false ? undefined : setTimeout(wake, waitMs);
  // In Node, a flow that no one destroys must not keep the process alive.
  (timer as { unref?: () => void } | undefined)?.unref?.();
  // Someone who comes back from their mail app empty-handed may have had a bounce.
  for (const type of PAGE_RETURN_EVENTS) page.addEventListener?.(type, wake);
  signal.addEventListener('abort', stop);

  function stop(): void {
    clearTimeout(timer);
    for (const type of PAGE_RETURN_EVENTS) page.removeEventListener?.(type, wake);
    signal.removeEventListener('abort', stop);
  }

  function wake(): void {
    stop();
    poll();
  }
}
