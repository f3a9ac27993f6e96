import type { ClientSession, Collection, CollectionOptions, Db, MongoClient } from 'mongodb';
import { STORE_DEADLINE_MS, withDeadline } from '../../common/deadline';
import { describeError, logUnexpected } from '../../common/logger';
import { SECOND } from '../../rules/time';
import { StoreFailures } from '../store-failures';
import { StoreError } from '../store.error';
import {
  CHALLENGE_INDEXES,
  MAILBOX_INDEXES,
  type ChallengeDocument,
  type MailboxDocument,
} from './documents';

const DUPLICATE_KEY = 11000;
const UNAUTHORIZED = 13;
const SERVER_DEADLINE_MS = STORE_DEADLINE_MS - SECOND / 2;

// These override the app's connection, which may read from a secondary, or not wait for writes.
const EXACT: CollectionOptions = {
  readPreference: 'primary',
  readConcern: { level: 'local' },
  // A write that only the primary has is lost in a failover, and a counted guess with it.
  writeConcern: { w: 'majority', journal: true, wtimeoutMS: SERVER_DEADLINE_MS },
  ignoreUndefined: false,
  promoteValues: true,
  promoteLongs: true,
  useBigInt64: false,
  raw: false,
};

/** The options of every call. The server stops one that waits for a lock, and the driver one that gets no response. */
export const TIME_LIMITS = { maxTimeMS: SERVER_DEADLINE_MS, socketTimeoutMS: STORE_DEADLINE_MS };

export interface Collections {
  challenges: Collection<ChallengeDocument>;
  mailboxes: Collection<MailboxDocument>;
}

type Call<Result> = (collections: Collections) => Promise<Result>;

/** Runs calls on the module's two collections, within the deadline, and turns failures into `StoreError`. */
export class MongoConnection {
  readonly failures = new StoreFailures();
  private readonly collectionsByDb = new WeakMap<Db, Collections>();

  /** `currentDb` is asked at each call, since Mongoose replaces its `Db` when it reconnects. */
  constructor(
    private readonly currentDb: () => Db,
    private readonly ownClient?: MongoClient,
  ) {}

  read<Result>(call: Call<Result>, session?: ClientSession): Promise<Result> {
    return this.run(call, false, session);
  }

  write<Result>(call: Call<Result>, session?: ClientSession): Promise<Result> {
    return this.run(call, true, session);
  }

  /** Makes the indexes that are missing. Rejects with the driver's error, and has no deadline. */
  async createIndexes(): Promise<void> {
    const { challenges, mailboxes } = this.collections();
    await challenges.createIndexes(CHALLENGE_INDEXES);
    await mailboxes.createIndexes(MAILBOX_INDEXES);
  }

  /** A borrowed connection stays open. */
  async close(): Promise<void> {
    if (!this.ownClient) return;
    await withDeadline(this.ownClient.close(), STORE_DEADLINE_MS).catch(logUnexpected);
  }

  private async run<Result>(
    call: Call<Result>,
    writes: boolean,
    session: ClientSession | undefined,
  ): Promise<Result> {
    if (session && this.ownClient) throw foreignSession();
    let isSent = false;
    try {
      const collections = this.collections();
      isSent = true;
      return await withDeadline(call(collections), STORE_DEADLINE_MS);
    } catch (error) {
      if (session) throwIfAboutSession(error);
      const { code } = Object(error) as { code?: unknown };
      if (code === DUPLICATE_KEY) throw new StoreError('duplicate-key');
      // The driver retries by itself, so even "no server" may follow an attempt that has landed.
      const mayHaveLanded = writes && isSent && code !== UNAUTHORIZED;
      throw this.failures.unavailable(error, mayHaveLanded ? 'unknown' : 'not-run');
    }
  }

  private collections(): Collections {
    const db = this.currentDb();
    const collections = this.collectionsByDb.get(db) ?? {
      challenges: db.collection<ChallengeDocument>('email_verification_challenge', EXACT),
      mailboxes: db.collection<MailboxDocument>('email_verification_mailbox', EXACT),
    };
    this.collectionsByDb.set(db, collections);
    return collections;
  }
}

function throwIfAboutSession(error: unknown): void {
  const { errorLabels, name } = Object(error) as { errorLabels?: string[]; name?: string };
  // `withTransaction` runs its callback again only if this very error reaches it.
  if (errorLabels?.includes('TransientTransactionError')) throw error;
  // The app's mistake, and no outage. The driver's message says what it is.
  if (name === 'MongoExpiredSessionError') throw error;
  const message = describeError(error);
  if (/same MongoClient/.test(message)) throw foreignSession();
  if (/Transaction numbers are only allowed|not support retryable writes/.test(message)) {
    throw new Error(
      'EmailVerificationModule: consumeProof({ session }) needs a transaction, and a standalone MongoDB server has none. Run it as a replica set, which may have one member, or leave session out.',
    );
  }
}

function foreignSession(): Error {
  return new Error(
    'EmailVerificationModule: consumeProof({ session }) needs a session of the connection that the module uses. Give your Mongoose connection or Db as "database", not a URL, and start the session there.',
  );
}
