import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { EventBus } from '../events/event-bus';
import { SETTINGS, type Settings } from '../options/settings';
import { Purposes } from '../purposes/purposes';
import type { GuessResult } from '../rules/challenge';
import { verifiedAddressOf } from '../rules/proof';
import { secondsUntil } from '../rules/time';
import { checkCode } from '../rules/verification';
import { ChallengeRepository } from '../storage/challenge.repository';
import { Store } from '../storage/store';
import type { Verification, VerifyInput } from './flow.types';
import { readSubmission } from './inputs';
import { MailboxQuota } from '../limits/mailbox-quota';
import { VerifiedHook } from './verified-hook';

/** Trades a token and a code for a proof. */
@Injectable()
export class VerifyFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly purposes: Purposes,
    private readonly store: Store,
    private readonly challenges: ChallengeRepository,
    private readonly quota: MailboxQuota,
    private readonly hook: VerifiedHook,
    private readonly events: EventBus,
  ) {}

  async verify(input: VerifyInput): Promise<Verification> {
    const submission = readSubmission(input);

    await this.store.outsideTransactions?.();
    const check = await this.challenges.changeByToken(submission.token, (stored) => {
      const hasHook = stored !== undefined && this.purposes.hasOnVerified(stored.purpose);
      return checkCode(stored, submission, hasHook, this.settings.clock(), this.settings);
    });
    if (check.result === 'wrong') return this.refuseWrongGuess(check);
    if (check.result === 'wrong replay') throw new EmailVerificationException('already_verified');

    const { challenge, proof } = check.proven;
    const needsHook = challenge.hookBeats !== null;
    if (needsHook && check.result === 'replay' && !(await this.hook.takeOverIfDead(challenge))) {
      // The other caller's run has completed or failed, so the challenge is in a new state.
      return this.verify(input);
    }
    if (needsHook) await this.hook.run(challenge);
    await this.quota.refundChallenge(challenge);
    if (needsHook || check.result === 'right') this.events.emit({ type: 'verified' }, challenge);

    const proofExpiresIn = secondsUntil(challenge.proofExpiresAt ?? 0, this.settings.clock());
    return { ...verifiedAddressOf(challenge), proof, proofExpiresIn };
  }

  private async refuseWrongGuess(guess: GuessResult): Promise<never> {
    await this.quota.countWrongGuess(guess);
    const { challenge, superseded } = guess;
    const { attemptsRemaining } = challenge;
    this.events.emit({ type: 'wrong_guess', attemptsRemaining }, challenge);
    if (challenge.status === 'locked') this.events.emit({ type: 'locked' }, challenge);
    throw new EmailVerificationException('otp_incorrect', {
      details: { attempts_remaining: attemptsRemaining, ...(superseded && { superseded }) },
    });
  }
}
