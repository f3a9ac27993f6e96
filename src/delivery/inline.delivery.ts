import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logUnexpected } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import type { Lease } from '../rules/challenge';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import { newLease } from '../rules/delivery';
import { refused, type SendFailure } from '../rules/send-failure';
import { SECOND } from '../rules/time';
import { Purger } from '../storage/purger';
import { Store } from '../storage/store';
import { drain, type Delivery } from './delivery';
import { MailSender } from './mail-sender';
import { Outbox } from './outbox';
import { SendQueue, type Slot } from './send-queue';

/** Sends while the caller waits. Each email gets one attempt, and nothing runs between requests. */
@Injectable()
export class InlineDelivery implements Delivery {
  private closing = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly queue: SendQueue,
    private readonly mailSender: MailSender,
    private readonly outbox: Outbox,
    private readonly store: Store,
    private readonly purger: Purger,
  ) {}

  // No other process takes this email over: if this one dies, its caller never got a 202.
  newLease(): Lease {
    return newLease(null);
  }

  async send(mail: OutgoingMail, slot: Slot): Promise<ChallengeState> {
    const giveUpAt = performance.now() + this.settings.delivery.timeoutSeconds * SECOND;
    const [challenge] = await Promise.all([
      slot.run((waited) => this.sendOrThrow(mail, waited, giveUpAt)),
      // This mode has no timer, so requests do the purging.
      this.purger.purgeIfDue(1),
    ]);
    return challenge;
  }

  // Not in `stop`: requests still arrive then, and no later process would send their emails.
  close(): Promise<void> {
    this.closing = true;
    return drain(this.queue, this.mailSender);
  }

  private async sendOrThrow(
    issued: OutgoingMail,
    waited: boolean,
    giveUpAt: number,
  ): Promise<ChallengeState> {
    const { id, deliveryLease } = issued.challenge;
    const mail = waited ? await this.outbox.claim(id, { lease: deliveryLease }) : issued;
    if (!mail) throw new EmailVerificationException('mail_unavailable');

    const failure: SendFailure | undefined =
      this.closing || performance.now() > giveUpAt
        ? { ...refused('server', true), cause: 'its turn did not come in time' }
        : await this.mailSender.attempt(mail, () => undefined);
    if (failure) {
      await this.outbox.fail(mail.challenge, failure);
      const isFinal = failure.blame === 'recipient' && !failure.retry;
      throw new EmailVerificationException(isFinal ? 'email_undeliverable' : 'mail_unavailable');
    }
    // The email has left and its code works, so the caller needs the token even if this write fails.
    await this.store.markSent([mail.challenge]).catch(logUnexpected);
    return { ...mail.challenge, delivery: 'sent' };
  }
}
