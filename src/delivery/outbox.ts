import { Inject, Injectable } from '@nestjs/common';
import { logger } from '../common/logger';
import { EventBus } from '../events/event-bus';
import { MailboxQuota } from '../limits/mailbox-quota';
import { NotificationQuota } from '../limits/notification-quota';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import {
  abandonMail,
  markFailed,
  scheduleRetry,
  startSendAttempt,
  wasTakenOver,
  type Claim,
} from '../rules/delivery';
import { isNotification } from '../rules/notification';
import type { SendFailure } from '../rules/send-failure';
import { ChallengeRepository, type Update } from '../storage/challenge.repository';

/** Moves an email through its stored states. `tried` is the challenge as it was when the attempt began. */
@Injectable()
export class Outbox {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly challenges: ChallengeRepository,
    private readonly quota: MailboxQuota,
    private readonly notificationQuota: NotificationQuota,
    private readonly events: EventBus,
  ) {}

  /** The email to send now, with a fresh code, unless it is no longer wanted or no longer ours. */
  async claim(id: string, claim: Claim): Promise<OutgoingMail | undefined> {
    const start = await this.challenges.change(id, (stored) =>
      stored
        ? startSendAttempt(stored, claim, this.settings.clock(), this.settings)
        : { step: 'skip' as const, challenge: undefined },
    );
    if (start.step === 'fail') await this.fail(start.challenge, start.failure);
    return start.step === 'send' ? start : undefined;
  }

  async retryLater(tried: ChallengeState, failure: SendFailure): Promise<void> {
    await this.changeIfHeld(tried, (stored) =>
      scheduleRetry(stored, failure, Math.random(), this.settings.clock(), this.settings),
    );
    logger.warn(
      `A try of mail ${tried.reference} failed, and will be repeated while the mail is wanted: ${failure.cause}`,
    );
  }

  /** If the process dies between these writes, the lease runs out and another process finishes them. */
  async fail(tried: ChallengeState, failure: SendFailure): Promise<void> {
    const { cause } = failure;
    logger.error(`Delivery failed for mail ${tried.reference}: ${cause}`);
    const challenge = await this.challenges.update(tried.id, (stored) =>
      wasTakenOver(tried, stored) ? undefined : abandonMail(stored, tried, failure),
    );
    const mail = challenge?.mails[tried.mails.length - 1];
    const quota = isNotification(tried) ? this.notificationQuota : this.quota;
    if (mail?.refunded) await quota.refundMail(tried, mail.askedAt);
    await this.changeIfHeld(tried, markFailed);
    this.events.emitFailed(cause, tried);
  }

  /** Does nothing once a resend or another process has replaced the lease. */
  private changeIfHeld({ id, deliveryLease }: ChallengeState, rule: Update): Promise<unknown> {
    return this.challenges.update(id, (stored) =>
      stored.deliveryLease === deliveryLease ? rule(stored) : undefined,
    );
  }
}
