// Makes the MongoDB server at the given URL a replica set of one node, and waits until it takes writes.
const { setTimeout: sleep } = require('node:timers/promises');
const { MongoClient } = require('mongodb');

const TIMEOUT_MS = 60_000;

async function initiate(url) {
  const client = new MongoClient(url, { directConnection: true });
  const admin = client.db('admin');
  const members = [{ _id: 0, host: new URL(url).host }];
  await admin.command({ replSetInitiate: { _id: 'test', members } });
  const giveUpAt = Date.now() + TIMEOUT_MS;
  while (!(await admin.command({ hello: 1 })).isWritablePrimary) {
    if (Date.now() > giveUpAt) throw new Error('The node did not become the primary.');
    await sleep(100);
  }
  await client.close();
}

void initiate(process.argv[2]);
