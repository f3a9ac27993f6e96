import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { logger } from '../common/logger';
import type { ChallengeState } from '../rules/challenge-state';
import { EmailVerificationChallenge } from './challenge.entity';
import { Database } from './database';
import { Condition, INCREMENT, type Changes, type Where } from './entity-table';
import { LOST, Store } from './store';

/** Names one hold on one challenge's mail. */
export type HeldMail = Pick<ChallengeState, 'id' | 'deliveryLease'>;

const MAILS_PER_STATEMENT = 400;
const DELIVERY_FIELDS = ['delivery', 'deliveryTries', 'deliveryLease', 'deliveryDueAt'];

@Injectable()
export class ChallengeStore extends Store<ChallengeState> {
  private readonly findShared = this.shared((ids: string[]) =>
    this.table.find({ id: Condition.anyOf(ids) }),
  );
  private readonly insertShared = this.shared((challenges: ChallengeState[]) =>
    this.table.insert(challenges),
  );

  constructor(database: Database) {
    super(database, EmailVerificationChallenge);
  }

  async find(id: string, manager?: EntityManager): Promise<ChallengeState | undefined> {
    const rows = await (manager ? this.table.find({ id }, manager) : this.findShared(id));
    return rows.find((row) => row.id === id);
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
    return this.untilWon(async () => {
      const seen = await this.find(id);
      const outcome = rule(seen);
      const next = outcome.challenge;
      if (!seen || !next || next === seen) return outcome;
      return (await this.replace(seen, next)) ? outcome : LOST;
    });
  }

  /** Deletes the challenge that `rule` returns. */
  remove(id: string, rule: (stored: ChallengeState | undefined) => ChallengeState): Promise<void> {
    return this.untilWon(async () => {
      const { version } = rule(await this.find(id));
      return (await this.table.delete({ id, version })) === 1 ? undefined : LOST;
    });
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

  async findDueMail(by: number, limit: number): Promise<string[]> {
    return (await this.table.findDue(['id'], 'deliveryDueAt', by, limit)).map(({ id }) => id);
  }

  /** Leaves `version` alone, so that it does not cost the guess that follows a mail a second round. */
  markSent(mails: HeldMail[]): Promise<void> {
    return this.updateHeld(mails, { delivery: 'sent', deliveryLease: null, deliveryDueAt: null });
  }

  moveLeaseEnd(mails: HeldMail[], deliveryDueAt: number): Promise<void> {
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

  private async updateHeld(mails: HeldMail[], changes: Changes<ChallengeState>): Promise<void> {
    for (let start = 0; start < mails.length; start += MAILS_PER_STATEMENT) {
      const batch = mails.slice(start, start + MAILS_PER_STATEMENT);
      // Each lease's name is unique, so the two lists cannot pair up in any other way.
      await this.table.update(changes, {
        id: Condition.anyOf(batch.map(({ id }) => id)),
        deliveryLease: Condition.anyOf(batch.map(({ deliveryLease }) => deliveryLease)),
      });
    }
  }

  private async replace(seen: ChallengeState, next: ChallengeState): Promise<boolean> {
    const changed = Object.entries(next).filter(
      ([key, value]) => value !== seen[key as keyof ChallengeState],
    );
    const changes: Changes<ChallengeState> = { ...Object.fromEntries(changed), version: INCREMENT };
    const where: Where<ChallengeState> = { id: seen.id, version: seen.version };
    // The one change that `version` does not show is that of `markSent`.
    if (DELIVERY_FIELDS.some((field) => field in changes)) where.delivery = seen.delivery;
    return (await this.table.update(changes, where)) === 1;
  }
}
