import { browser } from './browser-globals';
import type { VerificationFlowState } from './flow.types';

const FIRST_POLL_MS = 1000;
const LONGEST_POLL_MS = 15_000;
// A page that waits for another device asks often for five minutes, and then once a minute.
const WATCH_MS = 12_000;
const WATCH_POLLS = 25;
const SLOW_WATCH_MS = 60_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const CLOCK_CHECK_MS = 1000;
const CLOCK_JUMP_MS = 5000;
const PAGE_RETURN_EVENTS = ['focus', 'visibilitychange', 'pageshow'];

export interface PollTarget {
  /** Asks the server. `isTimed` is false if the person has returned to the page. It must not reject. */
  poll(signal: AbortSignal, isTimed: boolean): Promise<void>;
  /** Whether another device may verify the challenge. */
  canFinishElsewhere(): boolean;
  /** Gives the page the current state, and returns it. */
  publish(): VerificationFlowState;
}

/** Keeps the state fresh between actions. */
export class Poller {
  readonly #target: PollTarget;
  #controller: AbortController | undefined;

  constructor(target: PollTarget) {
    this.#target = target;
  }

  /** Publishes the state now, and again after each poll, until `stop`. */
  start(): void {
    this.stop();
    this.#controller = new AbortController();
    void this.#run(this.#controller.signal);
  }

  stop(): void {
    this.#controller?.abort();
  }

  async #run(signal: AbortSignal): Promise<void> {
    for (let polls = 0; !signal.aborted; polls++) {
      const state = this.#target.publish();
      // A listener may have begun another action, or destroyed the flow.
      if (signal.aborted || state.busy || state.step === 'address') return;
      const isWatching = this.#target.canFinishElsewhere() && !browser.document?.hidden;
      const delayMs = pollDelayMs(state, polls, Date.now(), isWatching);
      const isTimed = await untilStale(delayMs, signal);
      if (!signal.aborted) await this.#target.poll(signal, isTimed);
    }
  }
}

/** How long until a state may change by itself, if it can. `polls` counts those since the last action. */
export function pollDelayMs(
  { step, delivery, verifiedElsewhere, expiresAt = 0 }: VerificationFlowState,
  polls: number,
  now: number,
  isWatching?: boolean,
): number | undefined {
  const backoffMs = Math.min(FIRST_POLL_MS * 2 ** polls, LONGEST_POLL_MS);
  if (step === 'done' || verifiedElsewhere) {
    return Math.min(Math.max(expiresAt - now, backoffMs), LONGEST_TIMER_MS);
  }
  const watchMs = polls < WATCH_POLLS ? WATCH_MS : SLOW_WATCH_MS;
  if (delivery === 'pending') return isWatching ? Math.min(backoffMs, watchMs) : backoffMs;
  // Without a live code, no device can verify.
  return isWatching && now < expiresAt ? watchMs : undefined;
}

/** Resolves with `true` after the delay, or with `false` when the person returns to the page, when the clock jumps, or when `signal` aborts. */
function untilStale(delayMs: number | undefined, signal: AbortSignal): Promise<boolean> {
  return new Promise((resolve) => {
    const offset = clockOffset();
    const delay = delayMs === undefined ? undefined : setTimeout(() => finish(true), delayMs);
    const clockCheck = setInterval(wakeIfClockJumped, CLOCK_CHECK_MS);
    unref(delay);
    unref(clockCheck);
    // While the person was away, the email may have bounced, or the proof have been spent.
    for (const type of PAGE_RETURN_EVENTS) browser.addEventListener?.(type, wakeIfVisible);
    signal.addEventListener('abort', wake);

    function wakeIfClockJumped(): void {
      if (Math.abs(clockOffset() - offset) > CLOCK_JUMP_MS) wake();
    }

    function wakeIfVisible(): void {
      if (!browser.document?.hidden) wake();
    }

    function wake(): void {
      finish(false);
    }

    function finish(isTimed: boolean): void {
      clearTimeout(delay);
      clearInterval(clockCheck);
      for (const type of PAGE_RETURN_EVENTS) browser.removeEventListener?.(type, wakeIfVisible);
      signal.removeEventListener('abort', wake);
      resolve(isTimed);
    }
  });
}

/** It changes when the device's clock is set, and on some devices after sleep. */
function clockOffset(): number {
  return Date.now() - performance.now();
}

// In Node, a flow that no one destroys must not keep the process alive.
function unref(timer: unknown): void {
  (timer as { unref?: () => void } | undefined)?.unref?.();
}
