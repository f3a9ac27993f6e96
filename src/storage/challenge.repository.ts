import { Inject, Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { challengeIdOfToken, ifTokenFits } from '../rules/token';
import { CONFLICT, retryOnConflict } from './retry-on-conflict';
import { Store, type ChallengeCondition } from './store';

const DELIVERY_FIELDS = ['delivery', 'deliveryTries', 'deliveryLease', 'deliveryDueAt'];

export type Update = (stored: ChallengeState) => ChallengeState | undefined;

/** What a rule returns to `change`. */
interface Change {
  /** The state to store. Nothing is written if it is missing, or is the object that the rule got. */
  challenge?: ChallengeState;
  /** Write even when nothing changed. */
  forceWrite?: boolean;
}

/** Changes challenges safely across processes, by conditional writes. */
@Injectable()
export class ChallengeRepository {
  constructor(
    private readonly store: Store,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** The challenge of a token, or undefined if the token is not genuine. */
  async findByToken(token: string): Promise<ChallengeState | undefined> {
    const stored = await this.store.getChallenge(challengeIdOfToken(token));
    return ifTokenFits(stored, token, this.settings.keyring);
  }

  /** Like `change`. The rule gets no challenge if the token is not genuine. */
  changeByToken<Result extends Change>(
    token: string,
    rule: (stored: ChallengeState | undefined) => Result,
  ): Promise<Result> {
    return this.change(challengeIdOfToken(token), (stored) =>
      rule(ifTokenFits(stored, token, this.settings.keyring)),
    );
  }

  /**
   * Applies a rule to the stored challenge, and returns the rule's result once it is committed.
   * If another caller writes first, the rule runs again on the new state.
   */
  change<Result extends Change>(
    id: string,
    rule: (stored: ChallengeState | undefined) => Result,
  ): Promise<Result> {
    return retryOnConflict(async () => {
      const seen = await this.store.getChallenge(id);
      const result = rule(seen);
      const next = result.challenge;
      if (!seen || !next || (next === seen && !result.forceWrite)) return result;
      return (await this.replace(seen, next)) ? result : CONFLICT;
    });
  }

  /** Like `change`, for a rule that only gives the next state, or none. It skips a missing challenge. */
  async update(id: string, rule: Update): Promise<ChallengeState | undefined> {
    return (await this.change(id, (stored) => ({ challenge: stored && rule(stored) }))).challenge;
  }

  /** Deletes the challenge that `rule` returns. */
  removeByToken(
    token: string,
    rule: (stored: ChallengeState | undefined) => ChallengeState,
  ): Promise<void> {
    return retryOnConflict(async () => {
      const { id, version } = rule(await this.findByToken(token));
      return (await this.store.deleteChallenges([id], version)) === 1 ? undefined : CONFLICT;
    });
  }

  /**
   * Flips the proof between unused and used, and says whether this call did. It does not retry,
   * because inside the app's transaction a second read may see the same snapshot.
   */
  async setProofUsed(
    { id, proofDigest }: ChallengeState,
    proofUsed: boolean,
    manager?: EntityManager,
  ): Promise<boolean> {
    if (proofDigest === null) return false;
    const condition = { id, proofDigest, proofUsed: !proofUsed };
    return this.store.updateChallenge(condition, { proofUsed }, manager);
  }

  private replace(seen: ChallengeState, next: ChallengeState): Promise<boolean> {
    const changes = Object.fromEntries(
      Object.entries(next).filter(([key, value]) => value !== seen[key as keyof ChallengeState]),
    );
    const condition: ChallengeCondition = { id: seen.id, version: seen.version };
    // `markSent` changes these fields without raising `version`.
    if (DELIVERY_FIELDS.some((field) => field in changes)) condition.delivery = seen.delivery;
    return this.store.updateChallenge(condition, changes);
  }
}
