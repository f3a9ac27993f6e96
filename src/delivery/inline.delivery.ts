import { EmailVerificationException } from '../common/email-verification.exception';
import { logUnexpected } from '../common/log-unexpected';
import type { Settings } from '../options/settings';
import type { Lease } from '../rules/challenge';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import { newLease } from '../rules/delivery';
import { SECOND } from '../rules/time';
import type { ChallengeStore } from '../storage/challenge.store';
import type { Purger } from '../storage/purger';
import type { Sender } from './send-queue';
import type { MailSender } from './mail-sender';
import { Delivery } from './delivery';
import type { Outbox } from './outbox';
import { refused, type SendFailure } from '../rules/send-failure';

/** Sends while the caller waits. Each mail gets one try, and nothing runs between requests. */
export class InlineDelivery extends Delivery {
  constructor(
    settings: Settings,
    mailSender: MailSender,
    private readonly outbox: Outbox,
    private readonly challenges: ChallengeStore,
    private readonly purger: Purger,
  ) {
    super(settings, mailSender);
  }

  // It never falls due: a caller whose process died was promised nothing.
  protected newLease(): Lease {
    return newLease(null);
  }

  protected async deliver(mail: OutgoingMail, sender: Sender): Promise<ChallengeState> {
    const giveUpAt = performance.now() + this.settings.delivery.timeoutSeconds * SECOND;
    const [challenge] = await Promise.all([
      this.inTurn(sender, (waited) => this.sendOrThrow(mail, waited, giveUpAt)),
      // With no timer to do it, requests take turns at purging.
      this.purger.purgeIfDue(1),
    ]);
    return challenge;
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
      throw new EmailVerificationException(
        failure.blame === 'recipient' && !failure.retry
          ? 'email_undeliverable'
          : 'mail_unavailable',
      );
    }
    // The mail is out and its code works, so the caller needs the token even if this write fails.
    await this.challenges.markSent([mail.challenge]).catch(logUnexpected);
    return { ...mail.challenge, delivery: 'sent' };
  }
}
