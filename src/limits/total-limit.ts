import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logger } from '../common/logger';
import { EventBus } from '../events/event-bus';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { SECOND } from '../rules/time';
import { Counters } from './counters';

/** `throttle.total`: a limit on all of the app's emails, so that a flood cannot ruin the sender's reputation. */
@Injectable()
export class TotalLimit {
  private quietUntil = 0;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly counters: Counters,
    private readonly events: EventBus,
  ) {}

  /** Counts one email, or throws `mail_unavailable`. A trusted one is counted and never refused. */
  async charge(
    { email, purpose }: Pick<ChallengeState, 'email' | 'purpose'>,
    trusted: boolean,
  ): Promise<void> {
    const total = this.settings.throttle && this.settings.throttle.total;
    if (!total) return;
    const retryAfter = await this.counters.hit('total', '', total);
    if (retryAfter === 0 || trusted) return;

    // A flood hits the limit again and again, so report it once in each window.
    const now = performance.now();
    if (now >= this.quietUntil) {
      this.quietUntil = now + total.windowSeconds * SECOND;
      logger.error(
        `throttle.total is used up: ${total.limit} emails in ${total.windowSeconds} seconds. Only trusted requests get an email until it has room again.`,
      );
      this.events.emitLimit({ type: 'budget_exhausted', retryAfter, email, purpose });
    }
    throw new EmailVerificationException('mail_unavailable');
  }
}
