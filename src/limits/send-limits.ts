import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logger } from '../common/logger';
import { EventBus } from '../events/event-bus';
import { SETTINGS, type Settings } from '../options/settings';
import type { NewChallenge } from '../rules/challenge';
import type { Requester } from '../rules/client';
import { isMailboxLimit } from '../rules/mailbox';
import { isSecurityNotice, type NewNotification } from '../rules/notification';
import { SECOND } from '../rules/time';
import { changedNothing } from '../storage/store.error';
import { Counters } from './counters';
import { MailboxQuota } from './mailbox-quota';
import { NotificationQuota } from './notification-quota';

type Subject = Pick<NewChallenge, 'email' | 'purpose'>;

/** One email that has been counted. */
export interface Charge {
  /** When it was counted. */
  now: number;
  /** The digits that its code must have. */
  otpLength: number;
  /** For an error before the email is stored: refunds it where that is safe, and throws the error on. */
  refundAndThrow: (error: unknown) => Promise<never>;
}

/** Applies every limit on sending: first the mailbox's, then `throttle.total`. */
@Injectable()
export class SendLimits {
  private quietUntil = 0;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly quota: MailboxQuota,
    private readonly notificationQuota: NotificationQuota,
    private readonly counters: Counters,
    private readonly events: EventBus,
  ) {}

  /** Counts one email, or throws and counts none. Call it before storing, so that no email goes uncounted. */
  async charge(
    kind: 'first' | 'resend',
    challenge: NewChallenge,
    requester: Requester,
  ): Promise<Charge> {
    const now = this.settings.clock();
    const { otpLength, trusted } = await this.quota
      .charge(kind, challenge, requester, now)
      .catch((error: unknown) => this.emitAndThrow(error, challenge));
    const refundAndThrow = refunding(() => this.quota.refundMail(challenge, now));
    // After the mailbox, so that requests which the mailbox refuses cannot use up the total.
    await this.chargeTotal(challenge, trusted).catch(refundAndThrow);
    return { now, otpLength, refundAndThrow };
  }

  /** The same for a notification. A security notice passes `throttle.total`, also when its storage is down. */
  async chargeNotification({
    id,
    email,
    notification,
  }: NewNotification): Promise<Omit<Charge, 'otpLength'>> {
    const now = this.settings.clock();
    const key = { id, email, purpose: notification.type };
    await this.notificationQuota
      .charge(key, notification.invitedBy, now)
      .catch((error: unknown) => this.emitAndThrow(error, key));
    const refundAndThrow = refunding(() => this.notificationQuota.refundMail(key, now));
    if (!isSecurityNotice(notification)) await this.chargeTotal(key, false).catch(refundAndThrow);
    return { now, refundAndThrow };
  }

  /** Keeps a flood from ruining the sender's reputation. A trusted email is counted and never refused. */
  private async chargeTotal({ email, purpose }: Subject, trusted: boolean): Promise<void> {
    const total = this.settings.throttle && this.settings.throttle.total;
    if (!total) return;
    const retryAfter = await this.counters.hit([{ ...total, counter: 'total', who: '' }]);
    if (retryAfter === 0 || trusted) return;

    // A flood hits the limit again and again, so report it once in each window.
    if (performance.now() >= this.quietUntil) {
      this.quietUntil = performance.now() + total.windowSeconds * SECOND;
      logger.error(
        `throttle.total is used up: ${total.limit} emails in ${total.windowSeconds} seconds. Only trusted requests get an email until it has room again.`,
      );
      this.events.emitLimit({ type: 'budget_exhausted', retryAfter, email, purpose });
    }
    throw new EmailVerificationException('mail_unavailable');
  }

  private emitAndThrow(error: unknown, { email, purpose }: Subject): never {
    if (isMailboxLimit(error)) {
      const { errorCode, details } = error;
      const retryAfter = details.retry_after ?? 0;
      this.events.emitLimit({ type: 'limited', errorCode, retryAfter, email, purpose });
    }
    throw error;
  }
}

function refunding(refund: () => Promise<void>): Charge['refundAndThrow'] {
  return async (error) => {
    // A write that got no response may still land, and its email is then sent.
    if (changedNothing(error)) await refund();
    throw error;
  };
}
