import { Inject, Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { challengeIdOfToken, ifTokenFits } from '../rules/token';
import { CONFLICT, retryOnConflict } from './retry-on-conflict';
import { Store, type ChallengeCondition } from './store';
import { StoreError } from './store.error';

const DELIVERY_FIELDS = ['delivery', 'deliveryTries', 'deliveryLease', 'deliveryDueAt'];

export type Update = (stored: ChallengeState) => ChallengeState | undefined;

/** Whether the write's condition held, or `CONFLICT` if it was not sent. */
type WriteResult = boolean | typeof CONFLICT;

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
  private readonly writesInFlight = new Map<string, Promise<boolean>>();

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
      return (await this.replace(seen, next)) === true ? result : CONFLICT;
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
   * Flips the proof between unused and used, and says whether this call did. It does not read again,
   * because inside the app's transaction a second read may see the same snapshot.
   */
  async setProofUsed(
    { id, proofDigest }: ChallengeState,
    proofUsed: boolean,
    manager?: EntityManager,
  ): Promise<boolean> {
    if (proofDigest === null) return false;
    const condition = { id, proofDigest, proofUsed: !proofUsed };
    // The app's transaction has its own connection, and may hold the lock that our write waits for.
    if (manager) return this.store.updateChallenge(condition, { proofUsed }, manager);
    return retryOnConflict(() => this.write(condition, { proofUsed }));
  }

  private replace(seen: ChallengeState, next: ChallengeState): Promise<WriteResult> {
    const changes = Object.fromEntries(
      Object.entries(next).filter(([key, value]) => value !== seen[key as keyof ChallengeState]),
    );
    const condition: ChallengeCondition = { id: seen.id, version: seen.version };
    // `markSent` changes these fields without raising `version`.
    if (DELIVERY_FIELDS.some((field) => field in changes)) condition.delivery = seen.delivery;
    return this.write(condition, changes);
  }

  /**
   * Sends one write at a time for each challenge. The app's transaction may hold the challenge's lock,
   * and every write that waited for it in the database would keep a connection from other callers.
   */
  private async write(
    condition: ChallengeCondition,
    changes: Partial<ChallengeState>,
  ): Promise<WriteResult> {
    const earlier = this.writesInFlight.get(condition.id);
    if (earlier) {
      // Fail together with the earlier write, so that a queue of callers has one deadline.
      await earlier.catch(() => Promise.reject(new StoreError('not-run')));
      return CONFLICT;
    }
    const write = this.store.updateChallenge(condition, changes);
    this.writesInFlight.set(condition.id, write);
    try {
      return await write;
    } finally {
      this.writesInFlight.delete(condition.id);
    }
  }
}
