import type { OnModuleDestroy } from '@nestjs/common';
import { withDeadline } from '../common/deadline';
import { EmailVerificationException } from '../common/email-verification.exception';
import { OutageLog } from '../common/outage-log';
import type { Settings } from '../options/settings';
import type { Lease } from '../rules/challenge';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import type { Courier } from './courier';
import { Slots } from './slots';

const CLOSE_GRACE_MS = 5000;

/** What both delivery modes share: a bounded backlog, bounded concurrency and a bounded close. */
export abstract class Dispatcher implements OnModuleDestroy {
  protected readonly slots: Slots;
  protected closing = false;
  private beingStored = 0;
  private readonly overload = new OutageLog();

  protected constructor(
    protected readonly settings: Settings,
    protected readonly courier: Courier,
  ) {
    this.slots = new Slots(settings.delivery.concurrency);
  }

  /** How many more mails this process may take on. */
  protected get room(): number {
    return this.settings.delivery.maxPending - this.slots.size - this.beingStored;
  }

  /**
   * Finds room for a mail, has `issue` charge and store it, and sends it. Room comes first, so that
   * a refusal costs no quota. Resolves with the challenge to answer with.
   */
  async dispatch(issue: (lease: Lease) => Promise<OutgoingMail>): Promise<ChallengeState> {
    if (this.room <= 0) {
      this.overload.report(
        'Requests are being refused: the mail backlog has reached delivery.maxPending.',
      );
      throw new EmailVerificationException('mail_unavailable');
    }
    this.beingStored++;
    let mail: OutgoingMail;
    try {
      mail = await issue(this.newLease());
    } finally {
      this.beingStored--;
    }
    return this.deliver(mail);
  }

  async onModuleDestroy(): Promise<void> {
    this.closing = true;
    await withDeadline(this.slots.idle(), CLOSE_GRACE_MS).catch(() => this.courier.abortAll());
    await this.slots.idle();
    await this.courier.closeTransport();
  }

  protected abstract newLease(): Lease;

  protected abstract deliver(mail: OutgoingMail): Promise<ChallengeState>;
}
