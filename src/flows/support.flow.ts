import { Inject, Injectable } from '@nestjs/common';
import { logger } from '../common/logger';
import { EventBus } from '../events/event-bus';
import { SETTINGS, type Settings } from '../options/settings';
import { readUserId } from '../rules/app-values';
import { newestFirst } from '../rules/challenge-state';
import { viewChallenge } from '../rules/challenge-view';
import { markBounced } from '../rules/delivery';
import { rememberedGuesses } from '../rules/guesses';
import { challengeIdOfHandle, findMail } from '../rules/handle';
import { describeQuota } from '../rules/mailbox';
import { invalidField, optionalText } from '../rules/text-field';
import { ChallengeRepository } from '../storage/challenge.repository';
import { Store } from '../storage/store';
import type { AddressInput, BounceInput, Inspection, RevokeInput } from './flow.types';
import { readEmail } from './inputs';
import { MailboxQuota } from '../limits/mailbox-quota';

const BOUNCE_CAUSE = 'the provider reported a bounce';

/** What the app can do without a token: inspect, reset, revoke and report bounces. */
@Injectable()
export class SupportFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
    private readonly challenges: ChallengeRepository,
    private readonly quota: MailboxQuota,
    private readonly events: EventBus,
  ) {}

  async inspect(input: AddressInput): Promise<Inspection> {
    const email = readEmail(input?.email);
    const mailbox = await this.quota.read(email);
    const stored = await this.store.findChallenges({ email });
    const now = this.settings.clock();
    const challenges = newestFirst(stored)
      .filter(({ purgeAt }) => now < purgeAt)
      .map((challenge) => {
        const { status, delivery, reference } = viewChallenge(challenge, now, this.settings);
        return { purpose: challenge.purpose, status, delivery, reference };
      });
    const wrongGuesses = rememberedGuesses(mailbox, now);
    return { ...describeQuota(mailbox, now, this.settings.limits), wrongGuesses, challenges };
  }

  async reset(input: AddressInput): Promise<void> {
    await this.quota.reset(readEmail(input?.email));
  }

  async revoke(input: RevokeInput): Promise<number> {
    const email = optionalText('email', input?.email);
    const userId = readUserId(input?.userId);
    const purpose = optionalText('purpose', input?.purpose);
    if (email === undefined && userId === null) {
      throw invalidField('email', 'is missing, and so is "userId". Give one of them, or both');
    }
    const matching = await this.store.findChallenges({
      ...(email !== undefined && { email: readEmail(email) }),
      ...(userId !== null && { userId }),
      ...(purpose !== undefined && { purpose }),
    });
    // Delete those with a spent proof too: a handler that is still running could give it back.
    return this.challenges.remove(matching.map(({ id }) => id));
  }

  async reportBounce(input: BounceInput): Promise<boolean> {
    const challengeId = challengeIdOfHandle(input?.id);
    if (!challengeId) return false;
    const { found, challenge } = await this.challenges.change(challengeId, (stored) => {
      const index = stored ? findMail(stored, input.id, this.settings.keyring) : -1;
      if (!stored || index < 0) return { found: false };
      // Providers repeat their webhooks.
      return stored.mails[index]?.bounced
        ? { found: true }
        : { found: true, challenge: markBounced(stored, index) };
    });
    if (challenge) {
      logger.error(`Delivery failed for mail ${challenge.reference}: ${BOUNCE_CAUSE}`);
      this.events.emitFailed(BOUNCE_CAUSE, challenge);
    }
    return found;
  }
}
