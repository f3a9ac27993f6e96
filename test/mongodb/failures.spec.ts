import { join } from 'node:path';
import { Store } from '../../src/storage/store';
import { ANN, otherThan, outcome } from '../support/api';
import { bootError } from '../support/host';
import { startMongod } from '../support/mongo-servers';
import { mongoDocuments, withMongoDb } from '../support/mongodb';
import { startProcess } from '../support/process-host';
import { startProxy } from '../support/proxy';
import { startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';
import { borrowed, hostOn, PACKAGES } from './drivers';

jest.setTimeout(120_000);

describe('a server that fails', () => {
  let server;
  let count = 0;
  const newUrl = (host = server.host) => `mongodb://${host}/app${count++}`;
  beforeAll(async () => void (server = await startMongod()));
  afterAll(() => server?.remove());

  const FAILURES = {
    down: [() => server.kill(), () => server.start()],
    hung: [() => server.signal('SIGSTOP'), () => server.signal('SIGCONT')],
    locked: [() => server.admin({ fsync: 1, lock: true }), () => server.admin({ fsyncUnlock: 1 })],
  };
  async function during(failure, work) {
    const [begin, end] = FAILURES[failure];
    await begin();
    try {
      await work();
    } finally {
      await end();
    }
  }

  it.each(Object.keys(FAILURES))(
    'gives store_unavailable while it is %s, and is used again afterwards',
    async (failure) => {
      const flows = [];
      for (const database of [newUrl(), ...PACKAGES.map((name) => borrowed(name, newUrl()))]) {
        const host = await hostOn(database);
        const { token, otp } = await host.open();
        await host.deliveryBecomes(token, 'sent');
        flows.push({ host, token, otp });
      }
      const forEachFlow = (work) => Promise.all(flows.map(work));
      await during(failure, () =>
        forEachFlow(async ({ host, token, otp }) => {
          const [health, ...responses] = await Promise.all([
            host.service.check(),
            host.request('bob@example.com'),
            host.verify(token, otherThan(otp)),
          ]);
          expect(responses.map(outcome)).toEqual(Array(2).fill('503 store_unavailable'));
          expect(health.database.problem).toMatch(/Check that the server is up/);
          expect(JSON.stringify(host.logs)).not.toContain('example.com');
        }),
      );
      await forEachFlow(async ({ host, token, otp }) => {
        await eventually(async () =>
          expect((await host.service.check()).database).toEqual({ ok: true }),
        );
        expect(outcome(await host.verify(token, otp))).toBe('200');
      });
    },
  );

  it.each(['down', 'hung'])(
    'leaves no handle of any driver if it is %s at the close',
    async (state) => {
      const smtp = await startSmtp();
      const hosts = await Promise.all(
        ['mongoose-7', 'mongoose-8', 'mongodb'].map(async (name) => {
          const env = {
            DRIVER_OF: name,
            NODE_OPTIONS: `--require "${join(__dirname, 'use-driver.js')}"`,
          };
          const host = await startProcess({ smtp, env, options: { database: newUrl() } });
          await host.proof(`${name}@example.com`);
          return host;
        }),
      );
      const close = () =>
        Promise.all(
          hosts.map(async (host) => {
            await host.request();
            expect(await host.close()).toBe(0);
          }),
        );
      await during(state, close);
    },
  );

  it.each(PACKAGES)(
    'keeps the charge for an email whose write on %s got no response',
    async (name) => {
      const direct = newUrl();
      const proxy = await startProxy(direct);
      const host = await hostOn(borrowed(name, proxy.url));
      const refund = jest.spyOn(host.app.get(Store), 'deleteMailbox');
      proxy.loseResponse('emailDigest');
      expect(outcome(await host.request())).toBe('503 store_unavailable');
      expect(refund).not.toHaveBeenCalled();
      expect(await mongoDocuments(direct, 'email_verification_challenge')).toHaveLength(1);
      expect(outcome(await host.request())).toMatch(/^429/);
      host.clock.advance(120);
      await host.poll();
      await host.smtp.nextMail(ANN);
    },
  );
});

describe('a server with passwords', () => {
  const PASSWORD = 'Zq7/?#:@%Xk9';
  let server;
  const urlOf = (user, password = encodeURIComponent(PASSWORD), rest = 'app?authSource=admin') =>
    `mongodb://${user}:${password}@${server.host}/${rest}`;
  const asRoot = (command) =>
    withMongoDb(urlOf('root', undefined, 'admin'), (db) => db.command(command));
  const roles = (role) => [{ role, db: 'app' }];
  beforeAll(async () => {
    server = await startMongod('--auth');
    await server.admin({ createUser: 'root', pwd: PASSWORD, roles: ['root'] });
    await asRoot({ createUser: 'writer', pwd: PASSWORD, roles: roles('readWrite') });
    await asRoot({ createUser: 'reader', pwd: PASSWORD, roles: roles('read') });
  });
  afterAll(() => server?.remove());

  it.each([
    ['a wrong password', () => urlOf('writer', 'Zq7Xk9'), /Check the user name and password/],
    ['no authSource', () => urlOf('writer', undefined, 'app'), /authSource=admin/],
    ['no login', () => `mongodb://${server.host}/app`, /the role readWrite/],
    ['a user who may only read', () => urlOf('reader'), /the role readWrite/],
  ])('names the fix for %s at boot', async (_case, url, fix) => {
    for (const name of ['url', ...PACKAGES]) {
      const database = name === 'url' ? url() : borrowed(name, url());
      database.asPromise?.().catch(() => undefined);
      const message = await bootError({ database }, { database: null });
      expect(message).toMatch(fix);
      expect(message).not.toMatch(/Zq7|Xk9/);
    }
  });

  it('needs only readWrite, and names that role in check() once it is taken away', async () => {
    const host = await hostOn(urlOf('writer'));
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
    await asRoot({ updateUser: 'writer', roles: roles('read') });
    expect(outcome(await host.request('bob@example.com'))).toBe('503 store_unavailable');
    expect((await host.service.check()).database.problem).toMatch(/the role readWrite/);
    expect(JSON.stringify(host.logs)).not.toMatch(/Zq7|Xk9|example\.com/);
    await asRoot({ updateUser: 'writer', roles: roles('readWrite') });
    expect(outcome(await host.request('bob@example.com'))).toBe('202');
  });

  it.each(['%', '[', ' ', ',', '&', '\n'])(
    'prints no part of a password with an unencoded %j',
    async (special) => {
      const message = await bootError(
        { database: urlOf('writer', `Zq7${special}Xk9`) },
        { database: null },
      );
      expect(message).toMatch(/percent-encode/);
      expect(message).not.toMatch(/Zq7|Xk9/i);
    },
  );
});
