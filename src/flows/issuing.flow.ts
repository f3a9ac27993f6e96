import { Inject, Injectable } from '@nestjs/common';
import type { Challenge } from '../common/challenge.types';
import { EmailVerificationException } from '../common/email-verification.exception';
import { Dispatcher } from '../delivery/dispatcher';
import { EventBus } from '../events/event-bus';
import { chooseLocale } from '../mail/languages';
import { SETTINGS, type Settings } from '../options/settings';
import { addResend, openChallenge, requireResendable } from '../rules/challenge';
import { viewChallenge } from '../rules/challenge-view';
import { isEscalated } from '../rules/mailbox';
import { challengeIdOf, newSecret } from '../rules/secrets';
import { optionalText } from '../rules/text-field';
import { ChallengeStore } from '../storage/challenge.store';
import { MailboxQuota } from './mailbox-quota';
import type { IssuedChallenge, RequestInput, ResendInput } from './flow.types';
import { readChallengeId, readClient, readSubject, readUserId } from './inputs';

/** The two flows that cost a mail. Each charges the mailbox first, so no mail goes uncounted. */
@Injectable()
export class IssuingFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly challenges: ChallengeStore,
    private readonly quota: MailboxQuota,
    private readonly dispatcher: Dispatcher,
    private readonly events: EventBus,
  ) {}

  async request(input: RequestInput): Promise<IssuedChallenge> {
    const { email, purpose } = readSubject(input, this.settings);
    const locale = chooseLocale(optionalText('locale', input.locale), this.settings.mail);
    const userId = readUserId(input.userId);
    const client = readClient(input.client);
    const token = newSecret();
    const id = challengeIdOf(token);

    const challenge = await this.dispatcher.dispatch(async (lease) => {
      const now = this.settings.clock();
      const mailbox = await this.quota
        .chargeFirstMail({ id, email }, client, now)
        .catch((error: unknown) => this.refuse(error, email, purpose));
      const escalated = isEscalated(mailbox, now, this.settings.limits);
      const decoy = Boolean(input.skipMail);
      const mail = openChallenge(
        { id, email, purpose, userId, locale, decoy, escalated },
        lease,
        now,
        this.settings,
      );
      try {
        await this.challenges.insert(mail.challenge);
      } catch (error) {
        await this.quota.refundMail(mail.challenge, now);
        throw error;
      }
      this.events.emit({ type: 'requested' }, mail.challenge);
      return mail;
    });
    return { token, ...viewChallenge(challenge, this.settings.clock(), this.settings) };
  }

  async resend(input: ResendInput): Promise<Challenge> {
    const id = readChallengeId(input);
    const client = readClient(input.client);
    const seen = requireResendable(await this.challenges.find(id), this.settings.clock());

    const challenge = await this.dispatcher.dispatch(async (lease) => {
      const now = this.settings.clock();
      await this.quota
        .chargeResend(seen, client, now)
        .catch((error: unknown) => this.refuse(error, seen.email, seen.purpose));
      try {
        const mail = await this.challenges.change(id, (stored) =>
          addResend(stored, lease, now, this.settings),
        );
        this.events.emit({ type: 'resent' }, mail.challenge);
        return mail;
      } catch (error) {
        // A write that got no answer may have landed, and its code could then be guessed at.
        const refused =
          error instanceof EmailVerificationException && error.errorCode !== 'store_unavailable';
        if (refused) await this.quota.refundMail(seen, now);
        throw error;
      }
    });
    return viewChallenge(challenge, this.settings.clock(), this.settings);
  }

  /** Passes the failure of a charge on, and tells `events` if a limit caused it. */
  private refuse(error: unknown, email: string, purpose: string): never {
    if (error instanceof EmailVerificationException) {
      const { errorCode, details } = error;
      if (errorCode === 'cooldown' || errorCode === 'send_limit') {
        this.events.emitLimited({
          errorCode,
          retryAfter: details.retry_after ?? 0,
          email,
          purpose,
        });
      }
    }
    throw error;
  }
}
