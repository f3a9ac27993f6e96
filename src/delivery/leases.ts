import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/log-unexpected';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { LEASE_MS } from '../rules/delivery';
import { ChallengeStore, type HeldMail } from '../storage/challenge.store';

const BATCH_SIZE = 400;
const RENEW_WITHIN_MS = (2 * LEASE_MS) / 3;

type Hold = HeldMail & { endsAt: number };

/** The mails that this process has queued or in flight, from the taking of a lease to its end. */
@Injectable()
export class Leases {
  private readonly held = new Map<string | null, Hold>();
  private readonly accepted: HeldMail[] = [];
  private recording: Promise<void> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly challenges: ChallengeStore,
  ) {}

  hold({ id, deliveryLease, deliveryDueAt }: ChallengeState): void {
    this.held.set(deliveryLease, { id, deliveryLease, endsAt: deliveryDueAt ?? Infinity });
  }

  /** Stops renewing. Unless the row says otherwise, the mail falls due when the lease runs out. */
  drop(lease: string | null): void {
    this.held.delete(lease);
  }

  /** Records that the mail server has accepted a mail. Under load many share one statement. */
  noteAccepted({ id, deliveryLease }: HeldMail): void {
    this.drop(deliveryLease);
    this.accepted.push({ id, deliveryLease });
    this.recordAccepted().catch(logUnexpected);
  }

  /** Writes what `noteAccepted` has not yet. On failure the mails stay noted for the next call. */
  recordAccepted(): Promise<void> {
    if (!this.recording && this.accepted.length > 0) this.recording = this.writeAccepted();
    return this.recording ?? Promise.resolve();
  }

  async renew(): Promise<void> {
    const now = this.settings.clock();
    const ending = [...this.held.values()].filter(({ endsAt }) => endsAt < now + RENEW_WITHIN_MS);
    await this.moveEnd(ending, now + LEASE_MS);
  }

  /** Makes every held mail due at once, for the next process. */
  async releaseAll(): Promise<void> {
    const holds = [...this.held.values()];
    this.held.clear();
    await this.moveEnd(holds, this.settings.clock());
  }

  private async writeAccepted(): Promise<void> {
    try {
      while (this.accepted.length > 0) {
        const batch = this.accepted.slice(0, BATCH_SIZE);
        await this.challenges.markSent(batch);
        this.accepted.splice(0, batch.length);
      }
    } finally {
      this.recording = undefined;
    }
  }

  private async moveEnd(holds: Hold[], endsAt: number): Promise<void> {
    for (let start = 0; start < holds.length; start += BATCH_SIZE) {
      const batch = holds.slice(start, start + BATCH_SIZE);
      await this.challenges.moveLeaseEnd(batch, endsAt);
      for (const hold of batch) hold.endsAt = endsAt;
    }
  }
}
