import { Module } from '@nestjs/common';
import { getConnectionToken, MongooseModule } from '@nestjs/mongoose';
import { EmailVerificationModule } from '../../src';
import { ANN, outcome } from '../support/api';
import { bootError, startHost } from '../support/host';
import { mongoDocuments, scratchMongoDb } from '../support/mongodb';
import { hang } from '../support/smtp';
import { eventually } from '../support/waiting';
import { borrowed, hostOn, mongooseConnection, MONGOOSES, PACKAGES } from './drivers';

const challengesAt = (url) => mongoDocuments(url, 'email_verification_challenge');

it.each(PACKAGES)(
  'borrows a connection of %s that is not yet open, and leaves it open',
  async (name) => {
    const database = borrowed(name, scratchMongoDb().url);
    const host = await hostOn(database);
    const closed = jest.fn();
    (database.client ?? database.getClient()).on('topologyClosed', closed);
    const proof = await host.proof();
    expect([await host.signUp(proof), await host.signUp(proof)].map(outcome)).toEqual([
      '201',
      '400 proof_invalid',
    ]);
    expect((await host.service.check()).database).toEqual({ ok: true });
    await host.close();
    expect(closed).not.toHaveBeenCalled();
    expect(await database.collection('email_verification_challenge').countDocuments()).toBe(1);
  },
);

describe.each(MONGOOSES)('a connection of %s', (name) => {
  it("uses dbName in place of the URL's database", async () => {
    const [named, inUrl] = [scratchMongoDb().url, scratchMongoDb().url];
    const [dbName] = /email_verification_test_\w+/.exec(named);
    await (await hostOn(mongooseConnection(name, inUrl, { dbName }))).open();
    expect([(await challengesAt(named)).length, (await challengesAt(inUrl)).length]).toEqual([
      1, 0,
    ]);
  });

  it('works from useDb, while its parent is still connecting', async () => {
    const { url } = scratchMongoDb();
    const [dbName] = /email_verification_test_\w+/.exec(url);
    await (await hostOn(mongooseConnection(name, scratchMongoDb().url).useDb(dbName))).open();
    expect(await challengesAt(url)).toHaveLength(1);
  });

  it('is left closed once the app has closed it, and is used again once it is reopened', async () => {
    const { url } = scratchMongoDb();
    const connection = mongooseConnection(name, url);
    const host = await hostOn(connection, { delivery: { mode: 'inline' } });
    const { token, otp } = await host.open();
    await connection.close();
    expect(outcome(await host.verify(token, otp))).toBe('503 store_unavailable');
    expect((await host.service.check()).database.problem).toMatch(/Open the connection/);
    expect(connection.readyState).toBe(0);
    await connection.openUri(url);
    expect(outcome(await host.verify(token, otp))).toBe('200');
  });

  it('stops the boot if nobody has opened it', async () => {
    const database = require(name).createConnection();
    expect(await bootError({ database }, { database: null })).toMatch(/Open the connection/);
  });
});

describe.each(['before', 'after', 'in a module beside'])(
  '@nestjs/mongoose, imported %s ours',
  (place) => {
    it('closes its connection only after unsent emails are left to the next process', async () => {
      const { url } = scratchMongoDb();
      function register(options) {
        const mongoose = MongooseModule.forRoot(url);
        const ours = EmailVerificationModule.forRootAsync({
          inject: [getConnectionToken()],
          useFactory: (database) => ({ ...options, database }),
        });
        class DatabaseModule {}
        Module({ imports: [mongoose] })(DatabaseModule);
        if (place === 'before') return [mongoose, ours];
        return [ours, place === 'after' ? mongoose : DatabaseModule];
      }
      const host = await startHost({}, { database: null, register });
      const connection = host.app.get(getConnectionToken());
      expect(outcome(await host.signUp(await host.proof('bob@example.com')))).toBe('201');
      const release = hang(host.smtp);
      const token = await host.token();
      await eventually(() => expect(host.smtp.recipients).toContain(ANN));
      const closing = host.close();
      host.smtp.dropConnections();
      await closing;
      release();
      expect(connection.readyState).toBe(0);
      expect(host.logged('error').join()).not.toMatch(/database/);

      const next = await hostOn(url, {}, { smtp: host.smtp, clock: host.clock });
      host.clock.advance(10);
      await next.poll();
      expect(outcome(await next.verify(token, await next.smtp.nextCode(ANN)))).toBe('200');
    });
  },
);
