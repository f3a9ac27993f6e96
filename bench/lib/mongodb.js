import { randomBytes } from 'node:crypto';
import { MongoClient } from 'mongodb';
import { openMongoStore } from '../../dist/storage/mongodb/open-mongo-store.js';
import { copyStored } from './copies.js';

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
  await copyStored(await openMongoStore(db), original, count);
  for (const name of ['email_verification_challenge', 'email_verification_mailbox']) {
    const total = await db.collection(name).countDocuments();
    if (total !== count + 1) throw new Error(`${name} lacks some copies.`);
  }
}
