import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { LEASE_MS } from '../rules/delivery';
import { ChallengeStore, type HeldMail } from '../storage/challenge.store';

const RENEW_WITHIN_MS = (2 * LEASE_MS) / 3;

/** Keeps other processes off the mails that this one has queued or in flight. */
@Injectable()
export class Leases {
  private readonly held = new Map<string | null, HeldMail & { endsAt: number }>();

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

  async renew(): Promise<void> {
    const now = this.settings.clock();
    const ending = [...this.held.values()].filter(({ endsAt }) => endsAt < now + RENEW_WITHIN_MS);
    await this.challenges.moveLeaseEnd(ending, now + LEASE_MS);
    for (const hold of ending) hold.endsAt = now + LEASE_MS;
  }

  /** Makes every held mail due at once, for the next process. */
  async releaseAll(): Promise<void> {
    const holds = [...this.held.values()];
    this.held.clear();
    await this.challenges.moveLeaseEnd(holds, this.settings.clock());
  }
}
