import { isDeepStrictEqual } from 'node:util';
import type { ClientSession, Filter, UpdateFilter } from 'mongodb';
import type { ChallengeStatus } from '../../protocol/challenge.types';
import type { ChallengeState } from '../../rules/challenge-state';
import { requireJoinable, type AppTransaction } from '../app-transaction';
import { batched } from '../batch';
import { CONFLICT, retryOnConflict } from '../retry-on-conflict';
import type {
  ChallengeCondition,
  ChallengeFilter,
  DueMail,
  LeasedMail,
  MailboxKey,
  PurgeResult,
  Store,
  StoredMailbox,
} from '../store';
import { countUnsent, inChunks, matching } from '../store-helpers';
import { StoreError } from '../store.error';
import { TIME_LIMITS, type MongoConnection } from './connection';
import {
  toChallenge,
  toFields,
  toMailbox,
  toMailboxDocument,
  type ChallengeDocument,
} from './documents';

const NEXT_VERSION = { $inc: { version: 1 } };
const UNSENT: Filter<ChallengeDocument> = { delivery: 'pending', status: { $ne: 'verified' } };

/** The store on MongoDB. Each write changes whole documents one by one, so it needs no transaction. */
export class MongoStore implements Store {
  // These four are batched: calls that come together make one command.
  private readonly getBatch = batched((ids: string[]) => this.getChallenges(ids));

  readonly insertChallenge = batched(async (batch: ChallengeState[]): Promise<void> => {
    const documents = batch.map((challenge) => toFields(challenge) as ChallengeDocument);
    await this.mongo.write(({ challenges }) => challenges.insertMany(documents, TIME_LIMITS));
  });

  readonly insertMailbox = batched((batch: StoredMailbox[]): Promise<boolean> => {
    const upserts = batch.map(toMailboxDocument).map(({ key, ...fields }) => ({
      updateOne: { filter: { key }, update: { $setOnInsert: fields }, upsert: true },
    }));
    return this.mongo
      .write(({ mailboxes }) => mailboxes.bulkWrite(upserts, { ...TIME_LIMITS, ordered: false }))
      .then(({ upsertedCount }) => upsertedCount === batch.length, falseIfDuplicate);
  });

  readonly deleteMailbox = batched(async (keys: MailboxKey[]): Promise<boolean> => {
    // Each revision is unique, so an id cannot match with another mailbox's revision.
    const filter = {
      key: { $in: keys.map(({ id }) => id) },
      revision: { $in: keys.map(({ revision }) => revision) },
    };
    const result = await this.mongo.write(({ mailboxes }) =>
      mailboxes.deleteMany(filter, TIME_LIMITS),
    );
    return result.deletedCount === keys.length;
  });

  constructor(private readonly mongo: MongoConnection) {}

  async getChallenge(
    id: string,
    transaction?: AppTransaction,
  ): Promise<ChallengeState | undefined> {
    const session = sessionOf(transaction);
    const found = await (session ? this.getChallenges([id], session) : this.getBatch(id));
    return found.find((challenge) => challenge.id === id);
  }

  async findChallenges(filter: ChallengeFilter, limit?: number): Promise<ChallengeState[]> {
    const documents = await this.mongo.read(({ challenges }) =>
      challenges.find(toFields(filter), { ...TIME_LIMITS, limit }).toArray(),
    );
    // The collection's collation may ignore case.
    return matching(documents.map(toChallenge), filter);
  }

  async updateChallenge(
    condition: ChallengeCondition,
    changes: Partial<ChallengeState>,
    transaction?: AppTransaction,
  ): Promise<boolean> {
    const session = sessionOf(transaction);
    const { _id, version: _version, ...fields } = toFields(changes);
    // Servers before 5.0 refuse an empty `$set`.
    const update = { ...NEXT_VERSION, ...(Object.keys(fields).length > 0 && { $set: fields }) };
    const result = await this.mongo.write(
      ({ challenges }) =>
        challenges.updateOne(toFields(condition), update, { ...TIME_LIMITS, session }),
      session,
    );
    return result.matchedCount === 1;
  }

  async deleteChallenges(ids: string[], version?: number): Promise<number> {
    let deleted = 0;
    for (const chunk of inChunks(ids)) {
      const filter = { _id: { $in: chunk }, ...(version !== undefined && { version }) };
      deleted += await this.deleteChallengesWhere(filter);
    }
    return deleted;
  }

  async findDueMail(by: number, limit: number, status?: ChallengeStatus): Promise<DueMail[]> {
    const filter = { deliveryDueAt: { $lte: by }, ...(status && { status }) };
    const documents = await this.mongo.read(({ challenges }) =>
      challenges
        .find(filter, { ...TIME_LIMITS, sort: { deliveryDueAt: 1 }, limit })
        .project<Omit<DueMail, 'id'> & { _id: string }>({ status: 1, trusted: 1, deliveryDueAt: 1 })
        .toArray(),
    );
    return documents.map(({ _id, ...fields }) => ({ id: _id, ...fields }));
  }

  markSent(mails: LeasedMail[]): Promise<void> {
    return this.updateLeased(mails, {
      $set: { delivery: 'sent', deliveryLease: null, deliveryDueAt: null },
    });
  }

  setLeaseEnd(mails: LeasedMail[], deliveryDueAt: number): Promise<void> {
    return this.updateLeased(mails, { ...NEXT_VERSION, $set: { deliveryDueAt } });
  }

  getMailboxes(ids: readonly string[]): Promise<StoredMailbox[]> {
    if (ids.length === 1) return this.findMailboxes(ids);
    // A query is no snapshot: it can pass one id before its row is written, and reach the next id later.
    // Two queries that agree show one moment.
    return retryOnConflict(async () => {
      const [first, second] = [await this.findMailboxes(ids), await this.findMailboxes(ids)];
      return isDeepStrictEqual(first, second) ? second : CONFLICT;
    });
  }

  replaceMailbox({ id, revision }: MailboxKey, next: StoredMailbox): Promise<boolean> {
    const update = { $set: toMailboxDocument(next) };
    return this.mongo
      .write(({ mailboxes }) => mailboxes.updateOne({ key: id, revision }, update, TIME_LIMITS))
      .then(({ matchedCount }) => matchedCount === 1, falseIfDuplicate);
  }

  async purge(now: number, limit: number): Promise<PurgeResult> {
    const expired = { purgeAt: { $lte: now } };
    const options = { ...TIME_LIMITS, limit, projection: { key: 1, delivery: 1, status: 1 } };
    const [oldMailboxes, oldChallenges] = await this.mongo.read(({ mailboxes, challenges }) =>
      Promise.all([
        mailboxes.find(expired, options).toArray(),
        challenges.find(expired, options).toArray(),
      ]),
    );
    let deleted = 0;
    // The time is tested again, since a record may have been renewed since it was found.
    if (oldMailboxes.length > 0) {
      const filter = { key: { $in: oldMailboxes.map(({ key }) => key) }, ...expired };
      const result = await this.mongo.write(({ mailboxes }) =>
        mailboxes.deleteMany(filter, TIME_LIMITS),
      );
      deleted += result.deletedCount;
    }
    const filter = { _id: { $in: oldChallenges.map(({ _id }) => _id) }, ...expired };
    const foundUnsent = countUnsent(oldChallenges);
    if (foundUnsent < oldChallenges.length) {
      deleted += await this.deleteChallengesWhere({ ...filter, $nor: [UNSENT] });
    }
    // Unsent emails are deleted apart, so that racing purges count each once, and last, so that no
    // later failure loses the count.
    const unsent = foundUnsent > 0 ? await this.deleteChallengesWhere({ ...filter, ...UNSENT }) : 0;
    const more = oldMailboxes.length === limit || oldChallenges.length === limit;
    return { deleted: deleted + unsent, unsent, more };
  }

  check(): Promise<string | undefined> {
    return this.mongo.failures.check(this.probe());
  }

  close(): Promise<void> {
    return this.mongo.close();
  }

  /** These writes match nothing, but fail on a secondary, a locked server or a missing right. */
  private async probe(): Promise<void> {
    await this.mongo.write(() => this.mongo.createIndexes());
    await Promise.all([
      this.updateChallenge({ id: '' }, {}),
      this.deleteMailbox({ id: '', revision: '' }),
    ]);
  }

  private async findMailboxes(ids: readonly string[]): Promise<StoredMailbox[]> {
    const documents = await this.mongo.read(({ mailboxes }) =>
      mailboxes.find({ key: { $in: ids } }, { ...TIME_LIMITS, sort: { key: 1 } }).toArray(),
    );
    return documents.map(toMailbox);
  }

  private async getChallenges(ids: string[], session?: ClientSession): Promise<ChallengeState[]> {
    const documents = await this.mongo.read(
      ({ challenges }) =>
        challenges.find({ _id: { $in: ids } }, { ...TIME_LIMITS, session }).toArray(),
      session,
    );
    return documents.map(toChallenge);
  }

  private async deleteChallengesWhere(filter: Filter<ChallengeDocument>): Promise<number> {
    const result = await this.mongo.write(({ challenges }) =>
      challenges.deleteMany(filter, TIME_LIMITS),
    );
    return result.deletedCount;
  }

  private async updateLeased(
    mails: LeasedMail[],
    update: UpdateFilter<ChallengeDocument>,
  ): Promise<void> {
    for (const chunk of inChunks(mails)) {
      // Each lease is unique, so an id cannot match with another challenge's lease. Null is no lease.
      const filter = {
        _id: { $in: chunk.map(({ id }) => id) },
        deliveryLease: { $in: chunk.flatMap(({ deliveryLease }) => deliveryLease ?? []) },
      };
      await this.mongo.write(({ challenges }) =>
        challenges.updateMany(filter, update, TIME_LIMITS),
      );
    }
  }
}

function sessionOf(transaction: AppTransaction | undefined): ClientSession | undefined {
  if (transaction) requireJoinable(transaction, 'MongoDB');
  const session = transaction?.session as ClientSession | undefined;
  if (!session || typeof session.inTransaction === 'function') return session;
  throw new TypeError(
    "EmailVerificationModule: consumeProof({ session }) needs a ClientSession. Mongoose's startSession() returns a promise, so await it.",
  );
}

function falseIfDuplicate(error: unknown): false {
  if (StoreError.outcomeOf(error) === 'duplicate-key') return false;
  throw error;
}
