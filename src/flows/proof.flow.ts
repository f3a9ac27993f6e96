import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logger, logUnexpected } from '../common/logger';
import { EventBus } from '../events/event-bus';
import { SETTINGS, type Settings } from '../options/settings';
import { Purposes } from '../purposes/purposes';
import { readUserId } from '../rules/app-values';
import { isForAction, type ChallengeState } from '../rules/challenge-state';
import { normalizeEmail } from '../rules/email-address';
import { challengeIdOfHandle } from '../rules/handle';
import {
  isProofValid,
  verifiedAddressOf,
  type ProofRequirement,
  type VerifiedAddress,
} from '../rules/proof';
import type { AppTransaction } from '../storage/app-transaction';
import { ChallengeRepository } from '../storage/challenge.repository';
import { Store } from '../storage/store';
import type { ConsumeProofInput } from './flow.types';

/** A proof that has been spent. The caller keeps it spent, or gives it back if its work fails. */
export interface SpentProof {
  verified: VerifiedAddress;
  keep(): void;
  /** Never rejects, so that it cannot hide the error that led to it. */
  giveBack(): Promise<void>;
}

@Injectable()
export class ProofFlow {
  private warnedOfUser = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly purposes: Purposes,
    private readonly store: Store,
    private readonly challenges: ChallengeRepository,
    private readonly events: EventBus,
  ) {}

  async spend(input: ConsumeProofInput): Promise<SpentProof> {
    // The usual cause is a purpose left out of the options, which the plain message would not reveal.
    if (!this.purposes.has(input?.purpose)) {
      throw new EmailVerificationException('proof_invalid', {
        message:
          'The purpose that the proof must have is not in the "purposes" option, and has no class.',
      });
    }
    const challenge = await this.findByProof(input);
    if (
      !challenge ||
      !(await this.challenges.setProofUsed(challenge, true, transactionOf(input)))
    ) {
      throw new EmailVerificationException('proof_invalid');
    }
    if (challenge.userId !== null && input.userId === undefined) this.warnOfUser(challenge);
    return {
      verified: verifiedAddressOf(challenge),
      keep: () => this.events.emit({ type: 'proof_used' }, challenge),
      giveBack: async () => {
        await this.challenges.setProofUsed(challenge, false).catch(logUnexpected);
      },
    };
  }

  private warnOfUser({ purpose }: ChallengeState): void {
    if (this.warnedOfUser) return;
    this.warnedOfUser = true;
    logger.warn(
      `A proof for "${purpose}" that is bound to a user was spent with no user demanded, so one user's proof would pass on another's request. If the route acts for the signed-in user, give userId to @RequireVerifiedEmail or consumeProof.`,
    );
  }

  private async findByProof(input: ConsumeProofInput): Promise<ChallengeState | undefined> {
    const id = challengeIdOfHandle(input.proof);
    const required = readProofRequirement(input);
    if (!id || !required || !input.proof) return undefined;
    const challenge = await this.store.getChallenge(id, transactionOf(input));
    // A challenge from before the purpose became an action has approved nothing.
    if (!challenge || (this.purposes.isAction(input.purpose) && !isForAction(challenge))) {
      return undefined;
    }
    const now = this.settings.clock();
    const isValid = isProofValid(challenge, input.proof, required, now, this.settings);
    return isValid ? challenge : undefined;
  }
}

function transactionOf({ manager, session }: ConsumeProofInput): AppTransaction | undefined {
  return manager || session ? { manager, session } : undefined;
}

function readProofRequirement(input: ConsumeProofInput): ProofRequirement | undefined {
  const { purpose, email, userId } = input;
  try {
    return {
      purpose,
      email: email === undefined ? undefined : normalizeEmail(email),
      userId: userId === undefined ? undefined : readUserId(userId),
    };
  } catch {
    // No proof is for something that is not an address or a user id.
    return undefined;
  }
}
