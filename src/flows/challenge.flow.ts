import { Inject, Injectable } from '@nestjs/common';
import type { Challenge } from '../common/challenge.types';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logUnexpected } from '../common/log-unexpected';
import { EventBus } from '../events/event-bus';
import { SETTINGS, type Settings } from '../options/settings';
import { applyGuess, reopen, requireLive, requireUnverified } from '../rules/challenge';
import type { ChallengeState } from '../rules/challenge-state';
import { viewChallenge } from '../rules/challenge-view';
import { newProof, verifiedAddressOf, withProof } from '../rules/proof';
import { requireText } from '../rules/text-field';
import { ChallengeStore } from '../storage/challenge.store';
import { Database } from '../storage/database';
import { MailboxQuota } from './mailbox-quota';
import type { TokenInput, Verification, VerifyInput } from './flow.types';
import { readChallengeId } from './inputs';

/** What the holder of a token can do without another mail. */
@Injectable()
export class ChallengeFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly database: Database,
    private readonly challenges: ChallengeStore,
    private readonly quota: MailboxQuota,
    private readonly events: EventBus,
  ) {}

  async verify(input: VerifyInput): Promise<Verification> {
    const id = readChallengeId(input);
    const otp = requireText('otp', input.otp);
    const proof = newProof(id);

    await this.database.outsideTransactions();
    const { challenge } = await this.challenges.change(id, (stored) => {
      const now = this.settings.clock();
      const guessed = applyGuess(stored, otp, now, this.settings);
      return {
        challenge:
          guessed.status === 'verified' ? withProof(guessed, proof, now, this.settings) : guessed,
      };
    });
    if (challenge.status !== 'verified') return this.refuseWrongGuess(challenge);

    await this.tellHost(challenge);
    await this.quota.refundAll(challenge);
    this.events.emit({ type: 'verified' }, challenge);
    return {
      ...verifiedAddressOf(challenge),
      proof,
      proofExpiresIn: this.settings.proofTtlSeconds,
    };
  }

  async status(input: TokenInput): Promise<Challenge> {
    const stored = await this.challenges.find(readChallengeId(input));
    const now = this.settings.clock();
    return viewChallenge(requireLive(stored, now), now, this.settings);
  }

  async cancel(input: TokenInput): Promise<void> {
    await this.challenges.remove(readChallengeId(input), (stored) =>
      requireUnverified(stored, this.settings.clock()),
    );
  }

  private async refuseWrongGuess(challenge: ChallengeState): Promise<never> {
    await this.quota.countWrongGuess(challenge, this.settings.clock());
    const { attemptsRemaining } = challenge;
    this.events.emit({ type: 'wrong_guess', attemptsRemaining }, challenge);
    if (challenge.status === 'locked') this.events.emit({ type: 'locked' }, challenge);
    throw new EmailVerificationException('otp_incorrect', {
      details: { attempts_remaining: attemptsRemaining },
    });
  }

  /** Runs after the write, so that of many racing callers only the winner reaches the hook. */
  private async tellHost(challenge: ChallengeState): Promise<void> {
    try {
      await this.settings.onVerified?.(verifiedAddressOf(challenge));
    } catch (error) {
      await this.challenges
        .change(challenge.id, (stored) => ({ challenge: stored && reopen(stored) }))
        .catch(logUnexpected);
      throw error;
    }
  }
}
