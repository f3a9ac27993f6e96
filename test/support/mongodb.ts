import { randomBytes } from 'node:crypto';
import { afterTest } from './disposal';

const SERVER = process.env.TEST_MONGODB_URL ?? 'mongodb://127.0.0.1:37017';
const OUR_APP_NAME = 'test-support';

// Loaded on demand, since the other suites can save the time that it takes.
const driver = () => require('mongodb');

/** Runs `work` with the URL's database, on a client of its own. */
export async function withMongoDb(url, work) {
  const { MongoClient } = driver();
  const client = new MongoClient(url, { appName: OUR_APP_NAME, serverSelectionTimeoutMS: 5000 });
  try {
    return await work(client.db());
  } finally {
    await client.close();
  }
}

/** A URL with a database of its own, which is dropped after the test. */
export function scratchMongoDb() {
  const name = `email_verification_test_${randomBytes(6).toString('hex')}`;
  // `URL` cannot parse a list of hosts.
  const url = SERVER.replace(/(?<=\/\/[^/?]+)(\/[^?]*)?(?=\?|$)/, `/${name}`);
  afterTest(() => withMongoDb(url, (db) => db.dropDatabase()));
  return { type: 'mongodb', url };
}

export const mongoDocuments = (url, collection) =>
  withMongoDb(url, (db) => db.collection(collection).find().toArray());

/** Every document of every collection, as text. */
export const dumpMongoDb = (url) =>
  withMongoDb(url, async (db) => {
    const collections = await db.collections();
    collections.sort((a, b) => a.collectionName.localeCompare(b.collectionName));
    return JSON.stringify(await Promise.all(collections.map((each) => each.find().toArray())));
  });

/** Keeps each command on the module's collections, of the clients that connect from now on. */
export function recordMongoCommands() {
  const { prototype } = driver().MongoClient;
  const { connect } = prototype;
  const commands = [];
  function record({ commandName: name, command }) {
    const collection = command.collection ?? command[name];
    if (String(collection).startsWith('email_verification_')) {
      commands.push({ name, collection, command });
    }
  }
  const spy = jest.spyOn(prototype, 'connect').mockImplementation(function () {
    if (this.options.appName !== OUR_APP_NAME) {
      this.monitorCommands = true;
      this.off('commandStarted', record).on('commandStarted', record);
    }
    return connect.call(this);
  });
  afterTest(() => spy.mockRestore());
  return commands;
}
