import { setTimeout as sleep } from 'node:timers/promises';
import { LONGEST_RETRY_MS } from '../rules/delivery';
import type { SendFailure } from '../rules/send-failure';

const SAMPLES_KEPT = 16;
// During an outage, the retries of real emails renew this before it runs out.
const OUTAGE_MEMORY_MS = 2 * LONGEST_RETRY_MS;

/**
 * Makes a decoy look like recent real emails: it takes as long, and it fails during an outage. Other
 * failures are not copied, since an attacker can cause them by choosing an address.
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
