import { setTimeout as sleep } from 'node:timers/promises';
import { LONGEST_RETRY_MS } from '../rules/retry-rules';
import type { SendFailure } from '../rules/send-failure';

const SAMPLES_KEPT = 16;
// During an outage, the retries of real emails renew this before it runs out.
const OUTAGE_MEMORY_MS = 2 * LONGEST_RETRY_MS;

interface Outage {
  failure: SendFailure;
  durationMs: number;
  seenAt: number;
}

/**
 * Makes a decoy look like recent real emails: it takes as long, and it fails during an outage. Other
 * failures are not copied, since an attacker can cause them by choosing an address.
 */
export class DecoyMimic {
  private readonly durations: number[] = [];
  private outage: Outage | undefined;

  noteSuccess(durationMs: number): void {
    this.outage = undefined;
    if (this.durations.push(durationMs) > SAMPLES_KEPT) this.durations.shift();
  }

  noteFailure(failure: SendFailure, durationMs: number, now: number): void {
    if (failure.blame === 'server') this.outage = { failure, seenAt: now, durationMs };
  }

  /** The latest failure of a real email, while an outage lasts. */
  outageAt(now: number): Outage | undefined {
    return this.outage && now < this.outage.seenAt + OUTAGE_MEMORY_MS ? this.outage : undefined;
  }

  async pretendToSend(now: number, signal: AbortSignal): Promise<SendFailure | undefined> {
    const sample = this.durations[Math.floor(Math.random() * this.durations.length)] ?? 0;
    const duration = this.outageAt(now)?.durationMs ?? sample;
    if (duration >= 1) await sleep(duration, undefined, { signal });
    const failure = this.outageAt(now)?.failure;
    return failure && { ...failure, cause: 'a decoy waits while real mail fails' };
  }
}
