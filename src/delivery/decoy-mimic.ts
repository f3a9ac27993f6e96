import { setTimeout as sleep } from 'node:timers/promises';
import { LONGEST_RETRY_MS } from '../rules/delivery';

const SAMPLES_KEPT = 16;
// While an outage lasts, the retries of real mail keep confirming it.
const OUTAGE_MEMORY_MS = 2 * LONGEST_RETRY_MS;

/**
 * Makes a decoy's `delivery` move as real ones have lately: it takes as long, and it does not get
 * through an outage. Failures of single recipients are not copied, since a stranger can cause those.
 */
export class DecoyMimic {
  private readonly durations: number[] = [];
  private outageSeenAt = -Infinity;

  noteSuccess(durationMs: number): void {
    this.outageSeenAt = -Infinity;
    if (this.durations.push(durationMs) > SAMPLES_KEPT) this.durations.shift();
  }

  noteOutage(now: number): void {
    this.outageSeenAt = now;
  }

  async pretendToSend(now: number, signal: AbortSignal): Promise<void> {
    const duration = this.durations[Math.floor(Math.random() * this.durations.length)] ?? 0;
    if (duration >= 1) await sleep(duration, undefined, { signal });
    if (now < this.outageSeenAt + OUTAGE_MEMORY_MS) {
      throw new Error('a decoy waits while real mail fails');
    }
  }
}
