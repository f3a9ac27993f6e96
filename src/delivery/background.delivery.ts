import { setImmediate } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { logger, logUnexpected } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import type { Lease } from '../rules/challenge';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import { isOutOfSendAttempts, LEASE_MS, newLease, type Claim } from '../rules/delivery';
import { Purger } from '../storage/purger';
import { Store, type DueMail } from '../storage/store';
import { drain, type Delivery } from './delivery';
import { Leases } from './leases';
import { MailSender } from './mail-sender';
import { Outbox } from './outbox';
import { POLL_MS, PollSchedule } from './poll-schedule';
import { SendQueue, type QueueRequester, type Slot } from './send-queue';

const DUE_MAIL_PER_POLL = 500;
const SERVERLESS_VARIABLES = ['VERCEL', 'AWS_LAMBDA_FUNCTION_NAME'];

/** Sends after the response, with retries. The database holds each email; the queue only orders them. */
@Injectable()
export class BackgroundDelivery implements Delivery {
  private readonly queuedDueIds = new Set<string>();
  private readonly schedule = new PollSchedule();
  private timer: NodeJS.Timeout | undefined;
  private polling: Promise<void> | undefined;
  private lastPollAt = 0;
  private closing = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly queue: SendQueue,
    private readonly mailSender: MailSender,
    private readonly outbox: Outbox,
    private readonly store: Store,
    private readonly leases: Leases,
    private readonly purger: Purger,
  ) {}

  start(): void {
    if (this.timer || this.closing) return;
    if (SERVERLESS_VARIABLES.some((name) => process.env[name])) {
      logger.warn(
        "Background delivery is running on Vercel or AWS Lambda, which freeze the process after the response, so a 202 may send nothing. Set delivery: { mode: 'inline' }.",
      );
    }
    this.lastPollAt = this.settings.clock();
    this.timer = setInterval(() => void this.tick(), POLL_MS).unref();
  }

  /** Ends before the app's mailer and data source close, and leaves unsent emails to the next process. */
  async stop(): Promise<void> {
    this.closing = true;
    clearInterval(this.timer);
    await Promise.all([this.polling, drain(this.queue, this.mailSender)]);
    await this.leases.releaseAll();
  }

  // An email that is requested during the close is due at once, for the next process.
  newLease(): Lease {
    return newLease(this.settings.clock() + (this.closing ? 0 : LEASE_MS));
  }

  send(mail: OutgoingMail, slot: Slot): Promise<ChallengeState> {
    // Nest runs no hooks in a module that it has loaded lazily.
    this.start();
    this.schedule.noteWork();
    this.leases.hold(mail.challenge);
    // Whatever goes wrong, the stored email keeps its due time and is found again.
    slot.run((waited) => this.sendFirst(mail, waited)).catch(logUnexpected);
    return Promise.resolve(mail.challenge);
  }

  /** Renews leases, looks for due emails and starts the purge. Never rejects, and never runs twice at once. */
  poll(): Promise<void> {
    return (this.polling ??= this.pollOnce()
      .catch((error: unknown) => {
        // A retry, or the record of a sent email, may be waiting for this outage to end.
        if (!this.schedule.isIdle) this.schedule.noteWork();
        logUnexpected(error);
      })
      .finally(() => (this.polling = undefined)));
  }

  private async tick(): Promise<void> {
    if (this.queue.isBusy) this.schedule.noteWork();
    if (this.schedule.tick()) await this.poll();
  }

  private async pollOnce(): Promise<void> {
    // This also records sent emails. It comes first, so that none of them is found due and sent again.
    await this.leases.renew();
    const now = this.settings.clock();
    await this.queueDueMail(now);
    this.lastPollAt = now;
    void this.purger.purgeIfDue(Infinity);
  }

  /** Queues retries and the emails of dead processes. They are claimed later, so processes share the work. */
  private async queueDueMail(now: number): Promise<void> {
    const due = await this.findDueMail(now);
    if (due.length > 0) this.schedule.noteWork();
    // Take only what was already due at the last successful poll. After an outage or a jump of the
    // clock, that gives live processes one poll in which to renew their leases.
    const dueBy = this.lastPollAt;
    for (const { id, status, trusted, deliveryDueAt } of due) {
      if ((deliveryDueAt ?? Infinity) > dueBy) continue;
      // A person waits only for the code of a pending challenge, and a notification is never pending.
      const requester: QueueRequester =
        status === 'pending' ? { trusted: trusted === true } : { lane: 'notificationRetry' };
      if (this.queuedDueIds.has(id) || !this.queue.hasCapacity(requester)) continue;
      this.queuedDueIds.add(id);
      void this.queue
        .reserve(requester)
        .run(() => this.claimAndSend(id, { dueBy }))
        .catch(logUnexpected)
        .finally(() => this.queuedDueIds.delete(id));
    }
  }

  private async findDueMail(now: number): Promise<DueMail[]> {
    const oldest = await this.store.findDueMail(now, DUE_MAIL_PER_POLL);
    const mayHideCodes =
      oldest.length === DUE_MAIL_PER_POLL && oldest.some(({ status }) => status !== 'pending');
    if (!mayHideCodes) return oldest;
    // After a long outage, thousands of notifications can be older than any code.
    return [...(await this.store.findDueMail(now, DUE_MAIL_PER_POLL, 'pending')), ...oldest];
  }

  private async sendFirst(mail: OutgoingMail, waited: boolean): Promise<void> {
    if (this.closing) return;
    const { id, deliveryLease } = mail.challenge;
    // During a wait the challenge may end and the code gets old, so read it again and make a new code.
    if (waited) return this.claimAndSend(id, { lease: deliveryLease });
    // Let the response go first, so that its timing does not depend on the email.
    await setImmediate();
    return this.attempt(mail);
  }

  private async claimAndSend(id: string, claim: Claim): Promise<void> {
    if (this.closing) return;
    const mail = await this.outbox.claim(id, claim).finally(() => {
      if ('lease' in claim) this.leases.drop(claim.lease);
    });
    if (!mail) return;
    this.leases.hold(mail.challenge);
    if (!this.closing) await this.attempt(mail);
  }

  private async attempt(mail: OutgoingMail): Promise<void> {
    const { challenge } = mail;
    const failure = await this.mailSender.attempt(mail, () => this.leases.endAsSent(challenge));
    this.leases.drop(challenge.deliveryLease);
    if (!failure) return;
    if (failure.retry && !isOutOfSendAttempts(challenge, failure)) {
      await this.outbox.retryLater(challenge, failure);
    } else {
      await this.outbox.fail(challenge, failure);
    }
  }
}
