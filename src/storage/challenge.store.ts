import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { logger } from '../common/logger';
import type { ChallengeState } from '../rules/challenge-state';
import { EmailVerificationChallenge } from './sql/challenge.entity';
import { Database } from './sql/database';
import { Condition, INCREMENT, type Changes, type Where } from './sql/entity-table';
import { CONFLICT, Store } from './store';

/** Names one hold on one challenge's mail. */
export type LeasedMail = Pick<ChallengeState, 'id' | 'deliveryLease'>;

type Filter = Partial<Record<'email' | 'userId' | 'purpose', string>>;

const ROWS_PER_STATEMENT = 400;
const DELIVERY_FIELDS = ['delivery', 'deliveryTries', 'deliveryLease', 'deliveryDueAt'];
const VERIFICATION_FIELDS = [
  'status',
  'verifiedAt',
  'proofDigest',
  'proofExpiresAt',
  'purgeAt',
  'idempotencyDigest',
  'hookBeats',
] as const;

@Injectable()
export class ChallengeStore extends Store<ChallengeState> {
  private readonly findShared = this.shared((ids: string[]) =>
    this.table.find({ id: Condition.anyOf(ids) }),
  );
  private readonly insertShared = this.shared((challenges: ChallengeState[]) =>
    this.table.insert(challenges),
  );

  // Gives those that it has stored. A challenge that is in the batch twice takes part once.
  private readonly verifyShared = this.shared(async (challenges: ChallengeState[]) => {
    const byId = new Map(challenges.map((challenge) => [challenge.id, challenge]));
    if (byId.size === 1) return [];
    return (await this.table.updateEach([...byId.values()], VERIFICATION_FIELDS)).map((id) =>
      byId.get(id),
    );
  });
  private readonly sharesVerifications: boolean;

  constructor(database: Database) {
    super(database, EmailVerificationChallenge);
    // Only there does one statement say which of its rows it has changed.
    this.sharesVerifications = database.dataSource.options.type === 'postgres';
  }

  async find(id: string, manager?: EntityManager): Promise<ChallengeState | undefined> {
    const rows = await (manager ? this.table.find({ id }, manager) : this.findShared(id));
    return rows.find((row) => row.id === id);
  }

  /** The challenges with exactly these values. MySQL's own comparison ignores case and accents. */
  async findAll(filter: Filter): Promise<ChallengeState[]> {
    const wanted = Object.entries(filter) as [keyof Filter, string][];
    const rows = await this.table.find(filter);
    return rows.filter((row) => wanted.every(([key, value]) => row[key] === value));
  }

  insert(challenge: ChallengeState): Promise<void> {
    return this.insertShared(challenge);
  }

  /**
   * Applies a rule to the stored challenge, and returns its outcome only once that is committed.
   * The rule runs again on fresh state whenever another caller got in between.
   */
  change<Outcome extends { challenge?: ChallengeState }>(
    id: string,
    rule: (stored: ChallengeState | undefined) => Outcome,
  ): Promise<Outcome> {
    return this.retryOnConflict(async () => {
      const seen = await this.find(id);
      const outcome = rule(seen);
      const next = outcome.challenge;
      if (!seen || !next || next === seen) return outcome;
      return (await this.replace(seen, next)) ? outcome : CONFLICT;
    });
  }

  /** Deletes the challenge that `rule` returns. */
  remove(id: string, rule: (stored: ChallengeState | undefined) => ChallengeState): Promise<void> {
    return this.retryOnConflict(async () => {
      const { version } = rule(await this.find(id));
      return (await this.table.delete({ id, version })) === 1 ? undefined : CONFLICT;
    });
  }

  async removeAll(ids: string[]): Promise<number> {
    let removed = 0;
    for (const chunk of inChunks(ids)) {
      removed += await this.table.delete({ id: Condition.anyOf(chunk) });
    }
    return removed;
  }

  /** Shows that `onVerified` is being run. With `seen`, only if no one else has since, and says whether it did. */
  async beatHook(id: string, seen?: number): Promise<boolean> {
    const where = { id, ...(seen !== undefined && { hookBeats: seen }) };
    return (await this.table.update({ hookBeats: INCREMENT }, where)) === 1;
  }

  async finishHook(id: string): Promise<void> {
    await this.table.update({ hookBeats: null, version: INCREMENT }, { id });
  }

  /**
   * Flips the proof between unused and used, and says whether this call did. It has no retry loop,
   * because in the host's transaction a second read may see the same snapshot.
   */
  async setProofUsed(
    { id, proofDigest }: ChallengeState,
    proofUsed: boolean,
    manager?: EntityManager,
  ): Promise<boolean> {
    if (proofDigest === null) return false;
    const where = { id, proofDigest, proofUsed: !proofUsed };
    return (await this.table.update({ proofUsed, version: INCREMENT }, where, manager)) === 1;
  }

  findDueMail(by: number, limit: number): Promise<Pick<ChallengeState, 'id' | 'trusted'>[]> {
    return this.table.findDue(['id', 'trusted'], 'deliveryDueAt', by, limit);
  }

  /** Leaves `version` alone, so that it does not cost the guess that follows a mail a second round. */
  markSent(mails: LeasedMail[]): Promise<void> {
    return this.updateHeld(mails, { delivery: 'sent', deliveryLease: null, deliveryDueAt: null });
  }

  moveLeaseEnd(mails: LeasedMail[], deliveryDueAt: number): Promise<void> {
    return this.updateHeld(mails, { deliveryDueAt, version: INCREMENT });
  }

  protected override async findExpired(now: number, limit: number): Promise<{ id: string }[]> {
    const expired = await this.table.findDue(['id', 'delivery', 'status'], 'purgeAt', now, limit);
    const unsent = expired.filter(
      ({ delivery, status }) => delivery === 'pending' && status !== 'verified',
    );
    if (unsent.length > 0) {
      logger.error(
        `Delivery failed for ${unsent.length} mails: their challenges expired before any process sent them.`,
      );
    }
    return expired;
  }

  private async updateHeld(mails: LeasedMail[], changes: Changes<ChallengeState>): Promise<void> {
    for (const batch of inChunks(mails)) {
      // Each lease's name is unique, so the two lists cannot pair up in any other way.
      await this.table.update(changes, {
        id: Condition.anyOf(batch.map(({ id }) => id)),
        deliveryLease: Condition.anyOf(batch.map(({ deliveryLease }) => deliveryLease)),
      });
    }
  }

  private async replace(seen: ChallengeState, next: ChallengeState): Promise<boolean> {
    const isVerification = seen.status === 'pending' && next.status === 'verified';
    if (
      isVerification &&
      this.sharesVerifications &&
      (await this.verifyShared(next)).includes(next)
    ) {
      return true;
    }

    const changed = Object.entries(next).filter(
      ([key, value]) => value !== seen[key as keyof ChallengeState],
    );
    const changes: Changes<ChallengeState> = { ...Object.fromEntries(changed), version: INCREMENT };
    const where: Where<ChallengeState> = { id: seen.id, version: seen.version };
    // `version` does not show the change that `markSent` makes.
    if (DELIVERY_FIELDS.some((field) => field in changes)) where.delivery = seen.delivery;
    return (await this.table.update(changes, where)) === 1;
  }
}

function* inChunks<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT) {
    yield items.slice(start, start + ROWS_PER_STATEMENT);
  }
}
