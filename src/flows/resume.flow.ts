import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { STORE_DEADLINE_MS } from '../common/deadline';
import { MailboxQuota } from '../limits/mailbox-quota';
import { SETTINGS, type Settings } from '../options/settings';
import type { NewChallenge } from '../rules/challenge';
import { newestFirst, type ChallengeState } from '../rules/challenge-state';
import { viewChallenge } from '../rules/challenge-view';
import { isNamedByLink, isResumable } from '../rules/resume';
import { withFurtherToken } from '../rules/token';
import { ChallengeRepository } from '../storage/challenge.repository';
import { Store, type ChallengeFilter } from '../storage/store';
import type { IssuedChallenge } from './flow.types';

// A user can have thousands of challenges, and one request must not load them all.
const MAX_LOADED = 100;
const RACE_PAUSES_MS = [10, 20, 40, 80, 160, 320, 640];

/** Gives a user a token for a challenge of theirs. The caller must have authenticated that user. */
@Injectable()
export class ResumeFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
    private readonly challenges: ChallengeRepository,
    private readonly quota: MailboxQuota,
  ) {}

  /** Resumes the user's pending challenge that matches this new one, if there is one. */
  inPlaceOf(
    { email, purpose, context }: NewChallenge,
    userId: string,
  ): Promise<IssuedChallenge | undefined> {
    return this.resumeNewest({ userId, email, purpose, status: 'pending' }, (stored, now) =>
      isResumable(stored, context, now),
    );
  }

  /**
   * Like `inPlaceOf`, for a request that the mailbox's limits have refused. Another process may have
   * charged the mailbox for the user's other tab just now, so this waits for that challenge to be stored.
   */
  async afterRefusal(fields: NewChallenge, userId: string): Promise<IssuedChallenge | undefined> {
    const { sends } = await this.quota.read(fields.email);
    const wasJustCharged = sends.some(([at]) => this.settings.clock() < at + STORE_DEADLINE_MS);
    for (const pause of wasJustCharged ? RACE_PAUSES_MS : []) {
      await sleep(pause);
      const resumed = await this.inPlaceOf(fields, userId);
      if (resumed) return resumed;
    }
    return undefined;
  }

  /** Resumes the challenge whose email held a link with this reference, if it is this user's. */
  ofLink(userId: string, purpose: string, reference: string): Promise<IssuedChallenge | undefined> {
    return this.resumeNewest({ userId, purpose, reference }, (stored, now) =>
      isNamedByLink(stored, reference, now),
    );
  }

  private async resumeNewest(
    filter: ChallengeFilter & { userId: string },
    fits: (stored: ChallengeState, now: number) => boolean,
  ): Promise<IssuedChallenge | undefined> {
    const { clock, keyring } = this.settings;
    const found = await this.store.findChallenges(filter, MAX_LOADED);
    const newest = newestFirst(found).find((stored) => fits(stored, clock()));
    if (!newest) return undefined;

    // Test the challenge again, since it may have ended after it was found.
    const { challenge, token } = await this.challenges.change<
      Partial<ReturnType<typeof withFurtherToken>>
    >(newest.id, (stored) =>
      stored && fits(stored, clock()) ? withFurtherToken(stored, keyring) : {},
    );
    if (!challenge || !token) return undefined;
    return { token, ...viewChallenge(challenge, clock(), this.settings), resumed: true };
  }
}
