import { ANN, outcome } from '../support/api';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { startMongod } from '../support/mongo-servers';
import { scratchMongoDb } from '../support/mongodb';
import { scratchRedis } from '../support/redis';
import { eventually, gate } from '../support/waiting';
import { borrowed, hostOn, MONGOOSES, PACKAGES } from './drivers';

const purpose = 'verify-email';

async function withTransaction(database, work) {
  const session = await (database.startSession ? database : database.client).startSession();
  try {
    await session.withTransaction(work);
  } finally {
    await session.endSession();
  }
}
const WAYS = [
  ...PACKAGES.map((name) => [name, 'withTransaction', withTransaction]),
  ...MONGOOSES.map((name) => [name, 'transaction', (database, work) => database.transaction(work)]),
];

describe.each(WAYS)('consumeProof in %s, with %s', (name, _way, transact) => {
  it('gives the proof back after a rollback, and lets one of two racing transactions win', async () => {
    const database = borrowed(name, scratchMongoDb().url);
    const host = await hostOn(database);
    const proof = await host.proof();
    const users = await database.createCollection('users').then(() => database.collection('users'));
    const signUp = (afterwards) =>
      transact(database, async (session) => {
        const { email } = await host.service.consumeProof({ proof, purpose, session });
        await users.insertOne({ email }, { session });
        await afterwards?.();
      });
    await expect(signUp(() => Promise.reject(new Error('Undo')))).rejects.toThrow('Undo');

    const [spent, commit] = [gate(), gate()];
    const winner = signUp(() => (spent.open(), commit.opened));
    await spent.opened;
    const consumeProof = jest.spyOn(host.service, 'consumeProof');
    const loser = signUp().catch((error) => error);
    // The loser has met the winner's lock, and the driver has run its callback again.
    await eventually(() => expect(consumeProof.mock.calls.length).toBeGreaterThan(1)).finally(
      commit.open,
    );
    await winner;
    expect(await loser).toMatchObject({ errorCode: 'proof_invalid' });
    expect(await users.countDocuments({ email: ANN })).toBe(1);
    expect(outcome(await host.signUp(proof))).toBe('400 proof_invalid');
    expect(host.logged('error')).toEqual([]);
  });
});

describe.each(PACKAGES)('a session of %s', (name) => {
  // Driver 5 does not check whose session it gets, as the manual says.
  const kinds = name === 'mongoose-7' ? ['a URL'] : ['another connection', 'a URL'];
  it.each(kinds)('is refused if the module has %s', async (kind) => {
    const { url } = scratchMongoDb();
    const host = await hostOn(kind === 'a URL' ? url : borrowed(name, url));
    const other = borrowed(name, url);
    const proof = await host.proof();
    await expect(
      withTransaction(other, (session) => host.service.consumeProof({ proof, purpose, session })),
    ).rejects.toThrow('needs a session of the connection that the module uses');
    expect(outcome(await host.signUp(proof))).toBe('201');
  });
});

it('does not take an ended session, or a promise of one, for an outage', async () => {
  const connection = borrowed('mongoose', scratchMongoDb().url);
  const host = await hostOn(connection);
  const proof = await host.proof();
  const session = await connection.startSession();
  await session.endSession();
  await expect(host.service.consumeProof({ proof, purpose, session })).rejects.toThrow(/session/i);
  await expect(
    host.service.consumeProof({ proof, purpose, session: Promise.resolve(session) }),
  ).rejects.toThrow('await it');
  expect(host.logged('error')).toEqual([]);
  expect(outcome(await host.signUp(proof))).toBe('201');
});

it('says that a standalone server has no transactions', async () => {
  const server = await startMongod();
  afterTest(server.remove);
  for (const name of PACKAGES) {
    const database = borrowed(name, `mongodb://${server.host}/${name}`);
    const host = await hostOn(database);
    const proof = await host.proof();
    await expect(
      withTransaction(database, (session) =>
        host.service.consumeProof({ proof, purpose, session }),
      ),
    ).rejects.toThrow('Run it as a replica set');
    expect(outcome(await host.signUp(proof))).toBe('201');
  }
});

it.each([
  ['manager', 'MongoDB', scratchMongoDb],
  ['session', 'SQL', () => ({ type: 'sqljs' })],
  ['session', 'Redis', scratchRedis],
])('refuses %s on %s, and leaves the proof unspent', async (field, store, scratch) => {
  const host = await startHost({}, { database: await scratch() });
  const proof = await host.proof();
  await expect(host.service.consumeProof({ proof, purpose, [field]: {} })).rejects.toThrow(
    `because "database" is ${store}. Leave ${field} out`,
  );
  expect(outcome(await host.signUp(proof))).toBe('201');
});

it('keeps no stranger waiting for an open transaction, even with a small pool', async () => {
  const database = borrowed('mongoose', scratchMongoDb().url, { maxPoolSize: 3 });
  const host = await hostOn(database);
  const proof = await host.proof();
  const rivals = [];
  await database.transaction(async (session) => {
    await host.service.consumeProof({ proof, purpose, session });
    for (let count = 0; count < 10; count++) rivals.push(host.signUp(proof));
    expect(outcome(await host.signUp(await host.proof('bob@example.com')))).toBe('201');
    expect((await host.service.check()).database).toEqual({ ok: true });
  });
  expect((await Promise.all(rivals)).map(outcome)).not.toContain('201');
});
