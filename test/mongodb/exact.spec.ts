import { MongoConnection } from '../../src/storage/mongodb/connection';
import { Store } from '../../src/storage/store';
import { ANN, otherThan, outcome, tally } from '../support/api';
import { scratchMongoDb, withMongoDb } from '../support/mongodb';
import { times } from '../support/waiting';
import { borrowed, hostOn, PACKAGES } from './drivers';

const CONTEXT = JSON.parse(
  '{"$set":{"$ne":null},"a.b":"$email","\\u0000":"\\ud800","_bsontype":"Long","ref":{"$ref":"a","$id":1},"__proto__":{"x":1},"big":9007199254740991,"half":0.5,"":[null]}',
);

describe.each(PACKAGES)('on a connection of %s', (name) => {
  it.each([
    [{ w: 0, ignoreUndefined: true, checkKeys: true, forceServerObjectId: true }, undefined],
    [{ promoteValues: false, promoteLongs: false }, undefined],
    // The shared server has no secondary, so any read that obeyed this would fail.
    [{}, { readPreference: 'secondary', raw: true, useBigInt64: true }],
  ])('counts exactly with %j, and a Db with %j', async (options, dbOptions) => {
    let database = borrowed(name, scratchMongoDb().url, options);
    if (dbOptions) {
      const { client, databaseName } =
        name === 'mongodb' ? database : (await database.asPromise()).db;
      database = client.db(databaseName, dbOptions);
    }
    const host = await hostOn(database, { maxAttempts: 3 });

    const { token, otp } = await host.open('bob@example.com');
    expect(tally(await times(8, () => host.verify(token, otherThan(otp))))).toEqual({
      '400 otp_incorrect': 3,
      '410 attempts_exhausted': 5,
    });
    expect(outcome(await host.verify(token, otp))).toBe('410 attempts_exhausted');

    const proof = await host.proof();
    expect(tally(await times(4, () => host.signUp(proof)))).toEqual({
      201: 1,
      '400 proof_invalid': 3,
    });
    await host.open('eve@example.com');
    expect(await host.service.revoke({ email: 'eve@example.com' })).toBe(1);
    expect((await host.service.check()).database).toEqual({ ok: true });
    expect(host.logged('error')).toEqual([]);
  });

  it('gives context back unchanged, and reads no id or address as an operator', async () => {
    const { service, smtp } = await hostOn(borrowed(name, scratchMongoDb().url));
    const email = '$ne@example.com';
    const { token } = await service.request({ email, userId: '$userId', context: CONTEXT });
    await service.request({ email: ANN, userId: 'ann' });
    for (const userId of [{ $ne: null }, /./, ['ann'], '{"$ne":null}', '$email']) {
      expect(await service.revoke({ userId }).catch(() => 0)).toBe(0);
    }
    const { proof } = await service.verify({ token, otp: await smtp.nextCode(email) });
    const verified = await service.consumeProof({
      proof,
      purpose: 'verify-email',
      userId: '$userId',
    });
    expect(verified).toMatchObject({ email, userId: '$userId' });
    expect(JSON.stringify(verified.context)).toBe(JSON.stringify(CONTEXT));
    expect(await service.revoke({ userId: 'ann' })).toBe(1);
  });
});

it('tells users and addresses apart in collections that ignore accents, case and punctuation', async () => {
  const { url } = scratchMongoDb();
  const collation = { locale: 'en', strength: 1, alternate: 'shifted', numericOrdering: true };
  await withMongoDb(url, async (db) => {
    await db.createCollection('email_verification_challenge', { collation });
    await db.createCollection('email_verification_mailbox', { collation });
  });
  const host = await hostOn(url, { purposes: ['sign-up', 'signup'] });
  const { service } = host;
  await service.request({ email: 'jose@example.com', userId: 'jose' });
  for (const userId of ['José', 'JOSE', 'jo-se']) expect(await service.revoke({ userId })).toBe(0);
  expect(await service.revoke({ email: 'jo-se@example.com' })).toBe(0);
  expect(await service.revoke({ email: 'jose@exámple.com' })).toBe(0);
  expect(await service.revoke({ userId: 'jose', purpose: 'signup' })).toBe(0);
  expect(await service.revoke({ userId: 'jose', purpose: 'sign-up' })).toBe(1);
  const { token, otp } = await host.open();
  expect(outcome(await host.verify(token, otp))).toBe('200');
});

it("does not trust one query for a mailbox's two ids, which can miss a row that is being written", async () => {
  const store = (await hostOn(scratchMongoDb().url, { delivery: { mode: 'inline' } })).app.get(
    Store,
  );
  const mailbox = { id: 'a', revision: '1', sends: [], wrongGuesses: 3, purgeAt: 1 };
  await store.insertMailbox(mailbox);
  const read = jest.spyOn(MongoConnection.prototype, 'read').mockResolvedValueOnce([]);
  expect(await store.getMailboxes(['a', 'b']).finally(() => read.mockRestore())).toEqual([mailbox]);
});
