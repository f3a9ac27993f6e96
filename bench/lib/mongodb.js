import { randomBytes } from 'node:crypto';
import { MongoClient } from 'mongodb';
import { toFields, toMailboxDocument } from '../../dist/storage/mongodb/documents.js';
import { openMongoStore } from '../../dist/storage/mongodb/open-mongo-store.js';
import { copiesOf } from './copies.js';

const SERVER = process.env.TEST_MONGODB_URL ?? 'mongodb://127.0.0.1:37017';

/** Runs `use` with an empty MongoDB database, and then drops it. */
export async function usingMongoDb(use) {
  const name = `email_verification_bench_${randomBytes(6).toString('hex')}`;
  // `URL` cannot parse a list of hosts.
  const url = SERVER.replace(/(?<=\/\/[^/?]+)(\/[^?]*)?(?=\?|$)/, `/${name}`);
  const client = await MongoClient.connect(url);
  try {
    return await use({ url, db: client.db() });
  } finally {
    await client.db().dropDatabase();
    await client.close();
  }
}

/** Stores `count` copies of the challenge and the mailbox of `original`. */
export async function fillMongoDb({ db }, original, count) {
  const store = await openMongoStore(db);
  // The store's own writes are slower, and have a deadline that a fill can miss.
  const insert = (name, documents) =>
    db.collection(name).insertMany(documents, { writeConcern: { w: 1 } });
  for await (const { challenges, mailboxes } of copiesOf(store, original, count)) {
    await insert('email_verification_challenge', challenges.map(toFields));
    await insert('email_verification_mailbox', mailboxes.map(toMailboxDocument));
  }
}
