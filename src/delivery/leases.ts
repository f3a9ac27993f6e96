import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { LEASE_MS } from '../rules/delivery';
import { Store, type LeasedMail } from '../storage/store';

const RENEW_WITHIN_MS = (2 * LEASE_MS) / 3;

/** Renews the leases of the emails that this process has queued or in flight, so that no other sends them. */
@Injectable()
export class Leases {
  private readonly held = new Map<string | null, LeasedMail & { endsAt: number }>();
  private sent: LeasedMail[] = [];
  private lastWrite: Promise<void> = Promise.resolve();
  private nextWrite: Promise<void> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
  ) {}

  hold({ id, deliveryLease, deliveryDueAt }: ChallengeState): void {
    this.held.set(deliveryLease, { id, deliveryLease, endsAt: deliveryDueAt ?? Infinity });
  }

  /** Stops renewing. Unless the row says otherwise, the email falls due when the lease runs out. */
  drop(lease: string | null): void {
    this.held.delete(lease);
  }

  /** Ends a lease with `sent`. If that write fails it is made again, so that an outage sends nothing twice. */
  endAsSent({ id, deliveryLease }: LeasedMail): void {
    this.sent.push({ id, deliveryLease });
    void this.recordSent();
  }

  /** Brings the rows up to date: first those of sent email, then the leases that near their end. */
  async renew(): Promise<void> {
    await this.recordSent();
    const now = this.settings.clock();
    const ending = [...this.held.values()].filter(({ endsAt }) => endsAt < now + RENEW_WITHIN_MS);
    await this.store.setLeaseEnd(ending, now + LEASE_MS);
    for (const lease of ending) lease.endsAt = now + LEASE_MS;
  }

  /** Makes every unsent email due at once, for the next process. Never rejects. */
  async releaseAll(): Promise<void> {
    await this.recordSent().catch(logUnexpected);
    const leases = [...this.held.values()];
    this.held.clear();
    await this.store.setLeaseEnd(leases, this.settings.clock()).catch(logUnexpected);
  }

  /** Emails that are sent during a write are batched into the next write. */
  private recordSent(): Promise<void> {
    if (!this.nextWrite) {
      this.nextWrite = this.lastWrite.then(() => this.writeSent());
      this.lastWrite = this.nextWrite.catch(logUnexpected);
    }
    return this.nextWrite;
  }

  private async writeSent(): Promise<void> {
    this.nextWrite = undefined;
    const mails = this.sent.slice();
    await this.store.markSent(mails);
    this.sent = this.sent.slice(mails.length);
  }
}
