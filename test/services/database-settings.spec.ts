import { randomBytes } from 'node:crypto';
import { Socket } from 'node:net';
import { createConnection } from 'mysql2/promise';
import { DataSource } from 'typeorm';
import { logger } from '../../src/common/logger';
import { BackgroundDelivery } from '../../src/delivery/background.delivery';
import { Store } from '../../src/storage/store';
import { outcome } from '../support/api';
import { connect } from '../support/databases';
import { afterTest } from '../support/disposal';
import { bootError, startHost } from '../support/host';
import { startProxy } from '../support/proxy';
import { freePort, startMariadb, startPostgres } from '../support/servers';
import { eventually } from '../support/waiting';

const PASSWORD = '50%off#a?b@hunter2';
const boot = (database) => startHost({ database }, { database: null });
const check = (host) => host.app.get(Store).check();
async function failure(database) {
  const message = await bootError({ database }, { database: null });
  expect(message).not.toContain('hunter2');
  return message;
}

const KINDS = {
  postgres: {
    start: startPostgres,
    setUp: [
      `CREATE USER app PASSWORD '${PASSWORD}'`,
      `CREATE USER tls_only PASSWORD '${PASSWORD}' IN ROLE app`,
      'CREATE DATABASE app OWNER app',
      'CREATE DATABASE secure OWNER tls_only',
      'CREATE DATABASE theirs',
    ],
    tls: (cert) => [
      `sslmode=verify-full&sslrootcert=${cert}`,
      `sslaccept=strict&sslcert=${cert}`,
      `sslrootcert=${cert}&channel_binding=prefer`,
    ],
    untrusted: ['sslmode=require', 'sslaccept=strict', 'sslmode=verify-full&sslrootcert=system'],
    caSetting: 'sslrootcert',
    sleep: 'SELECT pg_sleep(50)',
    running:
      "SELECT 1 FROM pg_stat_activity WHERE query = 'SELECT pg_sleep(50)' AND state = 'active'",
    // As Cloud SQL's connector does it: a socket that ignores the host and port that it is given.
    tunnel: (port) => ({
      stream() {
        const socket = new Socket();
        const open = socket.connect.bind(socket);
        return Object.assign(socket, { connect: () => open(port, '127.0.0.1') });
      },
    }),
    rights: /CREATE SCHEMA "email_verification" AUTHORIZATION/,
    readOnly: (on) => [
      `ALTER SYSTEM SET default_transaction_read_only = ${on}`,
      'SELECT pg_reload_conf()',
    ],
  },
  mysql: {
    start: startMariadb,
    setUp: [
      ...['app', 'secure', 'theirs'].map((name) => `CREATE DATABASE ${name}`),
      `GRANT ALL ON app.* TO app IDENTIFIED BY '${PASSWORD}'`,
      'GRANT SELECT ON theirs.* TO app',
      `GRANT ALL ON secure.* TO tls_only IDENTIFIED BY '${PASSWORD}' REQUIRE SSL`,
    ],
    tls: (cert) => [
      `ssl-mode=VERIFY_IDENTITY&ssl-ca=${cert}`,
      `sslaccept=strict&sslcert=${cert}`,
      'ssl-mode=REQUIRED',
    ],
    untrusted: ['ssl-mode=VERIFY_IDENTITY', 'sslaccept=strict&name=a@b'],
    caSetting: 'ssl-ca',
    sleep: 'SELECT BENCHMARK(2000000000, MD5(1))',
    running:
      "SELECT 1 FROM information_schema.processlist WHERE info = 'SELECT BENCHMARK(2000000000, MD5(1))'",
    tunnel: (port) => ({ stream: () => new Socket().connect(port, '127.0.0.1') }),
    rights: /GRANT ALL/,
    readOnly: (on) => [`SET GLOBAL read_only = ${on}`],
  },
};

describe.each(Object.entries(KINDS))('%s', (scheme, kind) => {
  let server, admin;
  const url = (path = 'app', login = `app:${PASSWORD}`, port = server.port) =>
    `${scheme}://${login}@localhost:${port}/${path}`;
  const runAll = async (statements) => {
    for (const sql of statements) await admin.query(sql);
  };
  beforeAll(async () => {
    server = await kind.start();
    admin = await new DataSource(server.admin).initialize();
    await runAll(kind.setUp);
  }, 120_000);
  afterAll(async () => {
    await admin?.destroy();
    await server?.stop();
  });

  it('logs in with an unencoded password', async () => {
    const host = await boot(url());
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
    expect([await check(host), host.logged('warn')]).toEqual([undefined, []]);
  });

  it('uses TLS in each spelling, as a user who may only connect with it', async () => {
    const login = `tls_only:${PASSWORD}`;
    for (const query of kind.tls(server.cert)) {
      expect(await check(await boot(url(`secure?${query}`, login)))).toBeUndefined();
    }
    expect(await failure(url('secure', login))).toMatch(
      scheme === 'postgres' ? /requires TLS/ : /password/,
    );
  });

  it.each(kind.untrusted)('names the CA setting when %s meets a private CA', async (query) => {
    expect(await failure(url(`app?${query}`))).toMatch(RegExp(`private CA.*${kind.caSetting}`));
  });

  it('gives advice that fits a login, a right and a file, without waiting', async () => {
    const warn = jest.spyOn(logger, 'warn');
    afterTest(() => warn.mockRestore());
    expect(await failure(url('app', 'app:not-hunter2'))).toMatch(/password.*percent-encode/);
    expect(await failure(url('theirs'))).toMatch(kind.rights);
    expect(await failure(url(`app?${kind.caSetting}=/no/such.pem`))).toMatch(/path of that file/);
    expect(await failure(`${server.admin.url}_missing`)).toMatch(/Create the database/);
    expect(warn).not.toHaveBeenCalled();
  });

  if (scheme === 'mysql') {
    it("says to add the database's name to a URL without one", async () => {
      expect(await failure(url(''))).toMatch(/Add the database's name, as in mysql:/);
    });

    it('says how to verify the certificate of an IP address', async () => {
      const other = await startMariadb('IP:127.0.0.1');
      afterTest(other.stop);
      const withMode = (mode) => `${other.admin.url}?ssl-mode=${mode}&ssl-ca=${other.cert}`;
      expect(await failure(withMode('VERIFY_IDENTITY'))).toMatch(/IP address.*ssl-mode=VERIFY_CA/);
      expect(await check(await boot(withMode('VERIFY_CA')))).toBeUndefined();
    }, 120_000);

    it("does not kill the app's query that has the same thread id after a failover", async () => {
      const next = await startMariadb();
      afterTest(next.stop);
      const proxy = await startProxy(server.admin.url);
      const host = await boot({ type: 'mysql', url: proxy.url, poolSize: 1 });
      clearInterval(host.app.get(BackgroundDelivery).timer);
      const { database } = host.app.get(Store);
      const { records } = await database.run('SELECT CONNECTION_ID() AS id', []);
      const connectToNext = async () => {
        const connection = await createConnection(next.admin.url);
        afterTest(() => connection.destroy());
        return connection;
      };
      const observer = await connectToNext();
      await observer.query("DO GET_LOCK('held', 0)");
      let apps = await connectToNext();
      while (apps.threadId < Number(records[0].id)) {
        await apps.end();
        apps = await connectToNext();
      }
      expect(apps.threadId).toBe(Number(records[0].id));
      const appsQuery = apps.query("SELECT GET_LOCK('held', 100) AS got").catch((error) => error);

      const before = proxy.connections();
      proxy.forgetConnections();
      proxy.redirect(next.admin.url);
      await expect(database.run('SELECT 1 WHERE 1 = ?', [1])).rejects.toThrow('not available');
      await eventually(() => expect(proxy.isOpen(before)).toBe(false));
      await observer.query("DO RELEASE_LOCK('held')");
      expect((await appsQuery)[0]).toEqual([{ got: 1 }]);
    }, 120_000);
  }

  it('waits at boot for a server that is not up yet', async () => {
    const proxy = await startProxy(server.admin.url);
    proxy.become('down');
    const booting = boot(url('app', undefined, new URL(proxy.url).port));
    await eventually(() => expect(proxy.refused()).toBeGreaterThan(1));
    proxy.become('up');
    const host = await booting;
    expect(host.logged('warn')).toEqual([expect.stringMatching(/not reachable.*30 seconds/)]);
    expect(await check(host)).toBeUndefined();

    proxy.become('down');
    expect(await check(host)).toMatch(/server is up/);
    proxy.become('silent');
    expect(await check(host)).toMatch(/server is up/);
    proxy.become('up');
  });

  it('gives up on an unreachable server after 30 seconds', async () => {
    const realNow = performance.now.bind(performance);
    const start = realNow();
    const fast = jest
      .spyOn(performance, 'now')
      .mockImplementation(() => start + (realNow() - start) * 20);
    afterTest(() => fast.mockRestore());
    expect(await failure(url('app', undefined, await freePort()))).toMatch(/host and port/);
    expect(performance.now() - start).toBeGreaterThanOrEqual(30_000);
  });

  it("cancels a statement through the pool's own stream, with TLS", async () => {
    const path = `secure?${kind.tls(server.cert)[0]}`;
    const host = await boot({
      type: scheme,
      url: url(path, `tls_only:${PASSWORD}`, await freePort()),
      extra: kind.tunnel(server.port),
    });
    await expect(host.app.get(Store).database.run(kind.sleep, [])).rejects.toThrow('not available');
    await eventually(async () => expect(await admin.query(kind.running)).toEqual([]));
  });

  it('fails the check on a read-only server', async () => {
    const host = await boot(url());
    await runAll(kind.readOnly('on'));
    await eventually(async () => expect(await check(host)).toMatch(/read-only.*primary/));
    await runAll(kind.readOnly('off'));
    await eventually(async () => expect(await check(host)).toBeUndefined());
  });
});

describe("MySQL 8's default login", () => {
  const SERVER = process.env.TEST_MYSQL8_URL ?? 'mysql://root@127.0.0.1:23306/mysql';

  // A new user each time, since the server asks less of one whose password it has cached.
  async function newUser() {
    const name = `email_verification_${randomBytes(6).toString('hex')}`;
    const admin = await connect({ type: 'mysql', url: SERVER });
    await admin.query(`CREATE DATABASE ${name}`);
    afterTest(() => admin.query(`DROP DATABASE ${name}`));
    await admin.query(`CREATE USER ${name} IDENTIFIED BY 'hunter2'`);
    afterTest(() => admin.query(`DROP USER ${name}`));
    await admin.query(`GRANT ALL ON ${name}.* TO ${name}`);
    return { admin, url: `mysql://${name}:hunter2@${new URL(SERVER).host}/${name}` };
  }

  it.each(['ssl-mode=REQUIRED', 'allowPublicKeyRetrieval=true'])(
    'fails with advice, and works with %s',
    async (fix) => {
      const { url } = await newUser();
      expect(await failure(url)).toMatch(RegExp(`default login.*VERIFY_IDENTITY.*${fix}`));
      const host = await boot(`${url}?${fix}`);
      expect(outcome(await host.signUp(await host.proof()))).toBe('201');
    },
  );

  it("works with the server's public key", async () => {
    const { admin, url } = await newUser();
    const [{ Value }] = await admin.query(
      "SHOW STATUS LIKE 'Caching_sha2_password_rsa_public_key'",
    );
    const host = await boot(`${url}?serverPublicKey=${encodeURIComponent(Value)}`);
    expect(await check(host)).toBeUndefined();
  });

  it('names the CA setting when the certificate is the one that the server made itself', async () => {
    const { url } = await newUser();
    expect(await failure(`${url}?ssl-mode=VERIFY_IDENTITY`)).toMatch(/private CA.*ssl-ca/);
  });
});
