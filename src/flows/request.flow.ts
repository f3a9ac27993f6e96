import { Inject, Injectable } from '@nestjs/common';
import type { Challenge } from '../protocol/challenge.types';
import { EmailVerificationException } from '../common/email-verification.exception';
import { Delivery } from '../delivery/delivery';
import { OutboxPoller } from '../delivery/outbox-poller';
import { EventBus } from '../events/event-bus';
import { SETTINGS, type Settings } from '../options/settings';
import {
  addResend,
  openChallenge,
  requireResendable,
  type IssueOptions,
  type NewChallenge,
} from '../rules/challenge';
import type { OutgoingMail } from '../rules/challenge-state';
import { viewChallenge } from '../rules/challenge-view';
import { networkOf, type Client } from '../rules/client';
import { otpLengthFor } from '../rules/mailbox';
import { challengeIdOf, newSecret } from '../rules/secrets';
import { ChallengeStore } from '../storage/challenge.store';
import { changedNothing } from '../storage/store.error';
import type { IssuedChallenge, RequestInput, ResendInput } from './flow.types';
import { readChallengeId, readClient, readRequest } from './inputs';
import { TotalLimit } from '../limits/total-limit';
import { MailboxQuota } from '../limits/mailbox-quota';

/** The two flows that cost a mail. Each charges the mailbox first, so no mail goes uncounted. */
@Injectable()
export class IssuingFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly challenges: ChallengeStore,
    private readonly quota: MailboxQuota,
    private readonly budget: TotalLimit,
    private readonly dispatcher: Delivery,
    private readonly poller: OutboxPoller,
    private readonly events: EventBus,
  ) {}

  async request(input: RequestInput): Promise<IssuedChallenge> {
    const token = newSecret();
    const opened = readRequest(challengeIdOf(token), input, this.settings);
    const challenge = await this.issue(
      'requested',
      opened,
      readClient(input.client),
      async (terms, now) => {
        const mail = openChallenge(opened, terms, now, this.settings);
        await this.challenges.insert(mail.challenge);
        return mail;
      },
    );
    return { token, ...challenge };
  }

  async resend(input: ResendInput): Promise<Challenge> {
    const id = readChallengeId(input);
    const client = readClient(input.client);
    const seen = requireResendable(await this.challenges.find(id), this.settings.clock());
    return this.issue('resent', seen, client, (terms, now) =>
      this.challenges.change(id, (stored) => addResend(stored, terms, now, this.settings)),
    );
  }

  /** Pays for a mail, has `store` write it, and sends it. */
  private async issue(
    type: 'requested' | 'resent',
    subject: NewChallenge,
    client: Client,
    store: (terms: IssueOptions, now: number) => Promise<OutgoingMail>,
  ): Promise<Challenge> {
    // Nest runs no hook of a module that it has loaded lazily.
    this.poller.start();
    const sender = { trusted: subject.trusted === true, subscriber: networkOf(client) };
    const challenge = await this.dispatcher.dispatch(sender, async (lease) => {
      const now = this.settings.clock();
      const charge =
        type === 'requested'
          ? this.quota.chargeFirstMail(subject, client, now)
          : this.quota.chargeResend(subject, client, now);
      const mailbox = await charge.catch((error: unknown) => this.refuse(error, subject));
      try {
        // After the mailbox, so that a request which that refuses takes nothing from everyone else.
        await this.budget.spend(subject);
        const mail = await store(
          { lease, otpLength: otpLengthFor(mailbox, now, this.settings) },
          now,
        );
        this.events.emit({ type }, mail.challenge);
        return mail;
      } catch (error) {
        // A write that got no answer may land later, and its mail then goes out.
        if (changedNothing(error)) await this.quota.refundMail(subject, now);
        throw error;
      }
    });
    return viewChallenge(challenge, this.settings.clock(), this.settings);
  }

  /** Passes the failure of a charge on, and tells `events` if a limit caused it. */
  private refuse(error: unknown, { email, purpose }: NewChallenge): never {
    if (error instanceof EmailVerificationException) {
      const { errorCode, details } = error;
      if (errorCode === 'cooldown' || errorCode === 'send_limit') {
        const retryAfter = details.retry_after ?? 0;
        this.events.emitLimit({ type: 'limited', errorCode, retryAfter, email, purpose });
      }
    }
    throw error;
  }
}
