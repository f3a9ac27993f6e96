import { Inject, Injectable } from '@nestjs/common';
import type { Challenge } from '../protocol/challenge.types';
import { SETTINGS, type Settings } from '../options/settings';
import { requireLive, requireUnverified } from '../rules/challenge';
import { viewChallenge } from '../rules/challenge-view';
import { ChallengeRepository } from '../storage/challenge.repository';
import type { TokenInput } from './flow.types';
import { readToken } from './inputs';

/** What the token alone allows: reading its challenge, and ending it. */
@Injectable()
export class ChallengeFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly challenges: ChallengeRepository,
  ) {}

  async status(input: TokenInput): Promise<Challenge> {
    const stored = await this.challenges.findByToken(readToken(input));
    const now = this.settings.clock();
    return viewChallenge(requireLive(stored, now), now, this.settings);
  }

  async cancel(input: TokenInput): Promise<void> {
    await this.challenges.removeByToken(readToken(input), (stored) =>
      requireUnverified(stored, this.settings.clock()),
    );
  }
}
