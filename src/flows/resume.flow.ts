import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, type Settings } from '../options/settings';
import type { NewChallenge } from '../rules/challenge';
import { newestFirst, type ChallengeState } from '../rules/challenge-state';
import { viewChallenge } from '../rules/challenge-view';
import { isNamedByLink, isResumable } from '../rules/resume';
import { withFurtherToken } from '../rules/token';
import { ChallengeRepository } from '../storage/challenge.repository';
import { Store, type ChallengeFilter } from '../storage/store';
import type { IssuedChallenge } from './flow.types';

/** Gives a user a token for a challenge of theirs. The caller must have authenticated that user. */
@Injectable()
export class ResumeFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
    private readonly challenges: ChallengeRepository,
  ) {}

  /** The challenge that makes this new one needless, if there is one. */
  inPlaceOf(
    { email, purpose, context }: NewChallenge,
    userId: string,
  ): Promise<IssuedChallenge | undefined> {
    return this.resumeNewest({ userId, email, purpose }, (stored, now) =>
      isResumable(stored, context, now),
    );
  }

  /** The challenge whose email held a link with this reference, if it is this user's. */
  ofLink(userId: string, purpose: string, reference: string): Promise<IssuedChallenge | undefined> {
    return this.resumeNewest({ userId, purpose }, (stored, now) =>
      isNamedByLink(stored, reference, now),
    );
  }

  private async resumeNewest(
    filter: ChallengeFilter & { userId: string },
    fits: (stored: ChallengeState, now: number) => boolean,
  ): Promise<IssuedChallenge | undefined> {
    const { clock, keyring } = this.settings;
    const found = await this.store.findChallenges(filter);
    const newest = newestFirst(found).find((stored) => fits(stored, clock()));
    if (!newest) return undefined;

    // Tested again, since it may have ended since it was found.
    const { challenge, token } = await this.challenges.change<
      Partial<ReturnType<typeof withFurtherToken>>
    >(newest.id, (stored) =>
      stored && fits(stored, clock()) ? withFurtherToken(stored, keyring) : {},
    );
    if (!challenge || !token) return undefined;
    return { token, ...viewChallenge(challenge, clock(), this.settings), resumed: true };
  }
}
