import { Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/log-unexpected';
import { ChallengeStore, type HeldMail } from '../storage/challenge.store';

/**
 * Records which mails the mail server has accepted. Those that come while a write is under way share
 * the next one, and those whose write fails are kept, so that an outage does not send them twice.
 */
@Injectable()
export class Acceptances {
  private unrecorded: HeldMail[] = [];
  private lastWrite: Promise<void> = Promise.resolve();
  private nextWrite: Promise<void> | undefined;

  constructor(private readonly challenges: ChallengeStore) {}

  note({ id, deliveryLease }: HeldMail): void {
    this.unrecorded.push({ id, deliveryLease });
    void this.record();
  }

  /** Resolves once the mails noted so far are written. Later ones, which never stop coming, do not hold it up. */
  record(): Promise<void> {
    if (!this.nextWrite) {
      this.nextWrite = this.lastWrite.then(() => this.write());
      this.lastWrite = this.nextWrite.catch(logUnexpected);
    }
    return this.nextWrite;
  }

  private async write(): Promise<void> {
    this.nextWrite = undefined;
    const mails = this.unrecorded.slice();
    await this.challenges.markSent(mails);
    this.unrecorded = this.unrecorded.slice(mails.length);
  }
}
