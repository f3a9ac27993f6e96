import { setTimeout as sleep } from 'node:timers/promises';
import { Store } from '../../src/storage/store';
import { ANN, from, outcome, tally } from '../support/api';
import { connect, databaseKind, directly, scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { lookUpLink, sendFromHandler, signedInAs, signedInPurpose } from '../support/signed-in';
import { recordStatements } from '../support/stored';
import { eventually, times } from '../support/waiting';

const AS_ANN = signedInAs('ann');
const KEY = { idempotency_key: 'a key of sixteen or more' };

/** Locks every row and gap of the challenge table from outside, and counts the database's other connections. */
async function lockChallenges(database) {
  const admin = await connect({ ...directly(database), poolSize: 1 });
  const runner = admin.createQueryRunner();
  afterTest(() => runner.release());
  const postgres = database.type === 'postgres';
  await runner.startTransaction();
  // A row lock, since MySQL notices a client that hangs up only while it waits for a table lock.
  await runner.query(
    postgres
      ? 'LOCK TABLE email_verification_challenge IN EXCLUSIVE MODE'
      : 'SELECT * FROM email_verification_challenge FOR UPDATE',
  );
  return {
    unlock: () => runner.commitTransaction(),
    async connections() {
      if (postgres) await runner.query('SELECT pg_stat_clear_snapshot()');
      const [{ count }] = await runner.query(
        postgres
          ? "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'"
          : 'SELECT count(*) AS count FROM information_schema.processlist WHERE db = DATABASE()',
      );
      return Number(count) - 1;
    },
  };
}

it('holds no more than the pool under a long lock, leaves the host some, and refunds nothing that may land', async () => {
  const database = await scratchDatabase();
  const host = await startHost({}, { database, typeorm: { poolSize: 5 } });
  const lock = await lockChallenges(database);

  // The deadlines that this is about run in real time.
  const requests = [host.request(ANN)];
  let most = 0;
  for (let index = 0; index < 30; index++) {
    await sleep(330);
    requests.push(host.request(`user${index}@example.com`, from(index)));
    most = Math.max(most, await lock.connections());
    await host.dataSource.query('SELECT 1');
  }
  expect(outcome(await requests[0])).toBe('503 store_unavailable');
  await lock.unlock();
  await Promise.all(requests);
  expect(most).toBeLessThanOrEqual(5);
  expect(outcome(await host.request(ANN))).toBe('429 cooldown');
  expect(outcome(await host.signUp(await host.proof('bob@example.com')))).toBe('201');
});

it('verifies the other challenges while one is locked', async () => {
  const { statements, setUp } = recordStatements();
  const host = await startHost({ delivery: { mode: 'inline' } }, setUp);
  const opened = await times(10, (index) => host.open(`user${index}@example.com`));
  const runner = (await connect(directly(host.database))).createQueryRunner();
  afterTest(() => runner.release());
  const [{ id }] = await runner.query(
    "SELECT id FROM email_verification_challenge WHERE email = 'user0@example.com'",
  );
  await runner.startTransaction();
  await runner.query(`SELECT id FROM email_verification_challenge WHERE id = '${id}' FOR UPDATE`);

  statements.length = 0;
  const [locked, ...others] = opened.map((challenge) => host.service.verify(challenge));
  await Promise.all(others);
  await runner.commitTransaction();
  expect((await locked).email).toBe('user0@example.com');
  // On PostgreSQL the nine share one statement.
  expect(statements.filter(({ sql }) => sql.startsWith('UPDATE'))).toHaveLength(
    ['postgres', 'pgbouncer'].includes(databaseKind) ? 2 : 10,
  );
});

it.each([
  ['replays', (host, { token, otp }) => host.verify(token, otp, {}, KEY), '409 already_verified'],
  ['look-ups', (host, { reference }) => lookUpLink(host, reference, AS_ANN), '202'],
  [
    'uses of the proof',
    (host, { body }) => host.post('/sign-up', body, AS_ANN),
    '400 proof_invalid',
  ],
])("serves strangers while %s wait for the app's transaction", async (_, call, expected) => {
  const host = await startHost(
    { delivery: { mode: 'inline' } },
    { providers: [signedInPurpose()] },
  );
  const challenge = await sendFromHandler(host);
  const { body } = await host.verify(challenge.token, challenge.otp, {}, KEY);
  const reads = jest.spyOn(host.app.get(Store), 'getChallenge');

  const { waiting } = await host.dataSource.transaction(async (manager) => {
    const proof = body.email_verification_proof;
    await host.service.consumeProof({ proof, purpose: 'verify-email', userId: 'ann', manager });
    const calls = times(12, () => call(host, { ...challenge, body }));
    await eventually(() => expect(reads).toHaveBeenCalledTimes(13));
    const strangers = await times(5, (index) =>
      host.request(`user${index}@example.com`, signedInAs(`user${index}`)),
    );
    expect(tally(strangers)).toEqual({ 202: 5 });
    return { waiting: calls };
  });
  expect(tally(await waiting)).toEqual({ [expected]: 12 });
});

/** A host with one proof of Ann's, and a transaction of the app's that spends it and then runs `work`. */
async function startWithProof() {
  const host = await startHost(
    { delivery: { mode: 'inline' } },
    { providers: [signedInPurpose()] },
  );
  const { token, otp } = await sendFromHandler(host);
  const proof = (await host.verify(token, otp)).body.email_verification_proof;
  const whileSpending = (work) =>
    host.dataSource.transaction(async (manager) => {
      await host.service.consumeProof({ proof, purpose: 'verify-email', userId: 'ann', manager });
      return work();
    });
  const storedEmails = async () =>
    (await host.dataSource.query('SELECT email FROM email_verification_challenge')).map(
      ({ email }) => email,
    );
  return { ...host, store: host.app.get(Store), whileSpending, storedEmails };
}

const THREE_DAYS = 3 * 24 * 3600;

it.each([
  ['revoke({ userId })', ({ service }) => service.revoke({ userId: 'ann' }), 0],
  ['revoke({ email })', ({ service }) => service.revoke({ email: ANN }), 0],
  ['purge()', ({ service }) => service.purge(), THREE_DAYS],
])("serves strangers while calls of %s wait for the app's transaction", async (_, call, age) => {
  const host = await startWithProof();
  const statements = jest.spyOn(host.dataSource.logger, 'logQuery');
  const { waiting } = await host.whileSpending(async () => {
    host.clock.advance(age);
    statements.mockClear();
    const calls = times(12, () => call(host));
    await eventually(() => expect(statements.mock.calls.join()).toContain('DELETE'));
    const strangers = await times(5, (index) =>
      host.request(`user${index}@example.com`, signedInAs(`user${index}`)),
    );
    expect(tally(strangers)).toEqual({ 202: 5 });
    return { waiting: calls };
  });
  expect((await waiting).filter((deleted) => deleted > 0)).toHaveLength(1);
  expect(await host.storedEmails()).not.toContain(ANN);
});

it("fails every revoke that the app's transaction outlasts", async () => {
  const host = await startWithProof();
  const deletions = jest.spyOn(host.store, 'deleteChallenges');
  const revoke = () => host.service.revoke({ userId: 'ann' });
  const codes = await host.whileSpending(() =>
    times(3, () => revoke().catch((error) => error.errorCode)),
  );
  expect(codes).toEqual(Array(3).fill('store_unavailable'));
  expect(deletions).toHaveBeenCalledTimes(1);
  await revoke();
  expect(await host.storedEmails()).toEqual([]);
});

// With most of a table's ids in one statement, MySQL and MariaDB would rather scan the table.
it.each([
  ['markSent', (store, rows) => store.markSent(rows)],
  ['setLeaseEnd', (store, rows) => store.setLeaseEnd(rows, 1)],
  ['deleteChallenges', (store, rows) => store.deleteChallenges(rows.map(({ id }) => id))],
  ['purge', (store) => store.purge(1, 500)],
])("%s of other rows does not wait for the app's transaction", async (_, write) => {
  const host = await startWithProof();
  const [held] = await host.store.findChallenges({ email: ANN });
  await host.whileSpending(async () => {
    for (const count of [1, 2, 5, 40, 400]) {
      // The ids lie on both sides of the held one.
      const rows = Array.from({ length: count }, (__, index) => ({
        ...held,
        id: `${index % 2 ? '0' : 'z'}-${count}-${index}`,
        email: 'bob@example.com',
        deliveryLease: `lease-${count}-${index}`,
        purgeAt: 1,
      }));
      await Promise.all(rows.map((row) => host.store.insertChallenge(row)));
      const before = await host.store.getChallenge(rows[0].id);
      await write(host.store, rows);
      expect(await host.store.getChallenge(rows[0].id)).not.toEqual(before);
    }
  });
});

it('runs onVerified at the next replay when the write has outlived its deadline', async () => {
  const onVerified = jest.fn();
  const host = await startHost({ onVerified, delivery: { mode: 'inline' } });
  const { token, otp } = await host.open();
  const createQueryRunner = host.dataSource.createQueryRunner.bind(host.dataSource);
  const losesAnswers = jest
    .spyOn(host.dataSource, 'createQueryRunner')
    .mockImplementation((mode) => {
      const runner = createQueryRunner(mode);
      const query = runner.query.bind(runner);
      runner.query = (sql, ...rest) =>
        query(sql, ...rest).then((result) =>
          sql.startsWith('UPDATE') ? new Promise(() => undefined) : result,
        );
      return runner;
    });
  expect(outcome(await host.verify(token, otp, {}, KEY))).toBe('503 store_unavailable');
  losesAnswers.mockRestore();
  expect(onVerified).not.toHaveBeenCalled();
  expect(outcome(await host.verify(token, otp, {}, KEY))).toBe('200');
  expect(onVerified).toHaveBeenCalledTimes(1);
});

it("names the pool and the cure when the host's transactions have used it up", async () => {
  const host = await startHost({ delivery: { mode: 'inline' } }, { typeorm: { poolSize: 3 } });
  let open = 0;
  const calls = await times(3, (index) =>
    host.dataSource.transaction(async () => {
      open++;
      await eventually(() => expect(open).toBe(3));
      return host.service
        .request({ email: `user${index}@example.com` })
        .catch((error) => error.errorCode);
    }),
  );
  expect(calls).toContain('store_unavailable');
  expect(host.logged('error')).toEqual([
    expect.stringMatching(/All 3 connections.*not inside it.*poolSize/),
  ]);
  expect(tally(await times(5, (index) => host.request(`other${index}@example.com`)))).toEqual({
    202: 5,
  });
});
