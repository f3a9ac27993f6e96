import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { challengeIdOfToken, ifTokenFits } from '../rules/token';
import type { AppTransaction } from './app-transaction';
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
  private readonly writesInFlight = new Map<string, Promise<unknown>>();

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
      return (await this.remove([id], version)) === 1 ? undefined : CONFLICT;
    });
  }

  /**
   * Deletes these challenges after their writes in flight, and resolves with the number deleted. It takes
   * its turn at once, so that a stream of later writes cannot put it off.
   */
  remove(ids: string[], version?: number): Promise<number> {
    const deletion = this.afterWrites(ids).then(() => this.store.deleteChallenges(ids, version));
    return this.track(ids, deletion);
  }

  /**
   * Flips the proof between unused and used, and says whether this call did. It does not read again,
   * because inside the app's transaction a second read may see the same snapshot.
   */
  async setProofUsed(
    { id, proofDigest }: ChallengeState,
    proofUsed: boolean,
    transaction?: AppTransaction,
  ): Promise<boolean> {
    if (proofDigest === null) return false;
    const condition = { id, proofDigest, proofUsed: !proofUsed };
    // The app's transaction has its own connection, and may hold the lock that our write waits for.
    if (transaction) return this.store.updateChallenge(condition, { proofUsed }, transaction);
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
    const ids = [condition.id];
    if (!this.writesInFlight.has(condition.id)) {
      return this.track(ids, this.store.updateChallenge(condition, changes));
    }
    await this.afterWrites(ids);
    return CONFLICT;
  }

  /** Fails together with an earlier write, so that a queue of callers has one deadline. */
  private async afterWrites(ids: string[]): Promise<void> {
    const earlier = await Promise.allSettled(
      ids.flatMap((id) => this.writesInFlight.get(id) ?? []),
    );
    if (earlier.some(({ status }) => status === 'rejected')) throw new StoreError('not-run');
  }

  private async track<Result>(ids: string[], write: Promise<Result>): Promise<Result> {
    for (const id of ids) this.writesInFlight.set(id, write);
    try {
      return await write;
    } finally {
      for (const id of ids) {
        if (this.writesInFlight.get(id) === write) this.writesInFlight.delete(id);
      }
    }
  }
}
