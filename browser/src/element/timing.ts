import type { Time } from './presenter.types';

/** Measures time for the presenter. */
export class Timing {
  #clockOffset = 0;
  #waitingSince = 0;
  #typedAt = -Infinity;

  /** Reads the device's clock, for a new state. Until the next, countdowns ignore any jump of it. */
  readClock(): void {
    this.#clockOffset = Date.now() - performance.now();
  }

  /** A new code is on its way. */
  startWaiting(): void {
    this.#waitingSince = performance.now();
  }

  noteTyping(): void {
    this.#typedAt = performance.now();
  }

  read(): Time {
    const elapsed = performance.now();
    return {
      now: this.#clockOffset + elapsed,
      waitedMs: elapsed - this.#waitingSince,
      sinceTypingMs: elapsed - this.#typedAt,
    };
  }
}
