import { setTimeout as sleep } from 'node:timers/promises';
import { LONGEST_RETRY_MS } from '../rules/delivery';
import type { SendFailure } from '../rules/send-failure';

const SAMPLES_KEPT = 16;
// While an outage lasts, the retries of real mail keep confirming it.
const OUTAGE_MEMORY_MS = 2 * LONGEST_RETRY_MS;

/**
 * Makes a decoy's `delivery` move as real ones have lately: it takes as long, and it fails as they do
 * in an outage. No other failure is copied, since a stranger can cause those with an address.
 */
export class DecoyMimic {
  private readonly durations: number[] = [];
  private outage: { failure: SendFailure; seenAt: number } | undefined;

  noteSuccess(durationMs: number): void {
    this.outage = undefined;
    if (this.durations.push(durationMs) > SAMPLES_KEPT) this.durations.shift();
  }

  noteFailure(failure: SendFailure, now: number): void {
    if (failure.blame === 'server') this.outage = { failure, seenAt: now };
  }

  async pretendToSend(now: number, signal: AbortSignal): Promise<SendFailure | undefined> {
    const duration = this.durations[Math.floor(Math.random() * this.durations.length)] ?? 0;
    if (duration >= 1) await sleep(duration, undefined, { signal });
    return this.outage && now < this.outage.seenAt + OUTAGE_MEMORY_MS
      ? { ...this.outage.failure, cause: 'a decoy waits while real mail fails' }
      : undefined;
  }
}
