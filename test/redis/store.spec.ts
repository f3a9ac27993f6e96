import { Redis } from 'ioredis';
import { COUNT_HITS } from '../../src/storage/redis/scripts';
import { Store } from '../../src/storage/store';
import { ANN, from, otherThan, outcome, tally } from '../support/api';
import { PEPPER } from '../support/app';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { bootError, startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { recordRedisCommands, redisEntries } from '../support/redis';
import { freePort, serverFolder, startRedis } from '../support/servers';
import { refuseRecipients, startSmtp } from '../support/smtp';
import { storedChallenges, storedText } from '../support/stored';
import { stopTimeOfDay } from '../support/time-of-day';
import { eventually, times } from '../support/waiting';

const DAY = 86_400;
const inline = { delivery: { mode: 'inline' } };
const boot = (database, options) => startHost({ database, ...options }, { database: null });
const failure = (database) => bootError({ database }, { database: null });
function client(...args) {
  const redis = new Redis(...args);
  afterTest(() => redis.disconnect());
  return redis;
}

describe('the keys', () => {
  it("share the client's prefix and one slot, expire by themselves, and need no KEYS or SCAN", async () => {
    const server = await startRedis();
    const own = client(server.url, { keyPrefix: 'app:', db: 3 });
    const host = await boot(own, { throttle: {} });
    await host.proof('bob@example.com');
    const { token, otp } = await host.open();
    await host.verify(token, otherThan(otp));
    refuseRecipients(host.smtp, 451);
    await host.service.request({ email: 'eve@example.com', userId: 'eve' });
    await host.service.inspect({ email: ANN });
    await host.service.revoke({ email: 'bob@example.com' });
    await host.service.purge();
    await host.close();
    expect(await server.cli('info', 'commandstats')).not.toMatch(/cmdstat_(keys|.?scan)/);

    const entries = await redisEntries(`${server.url}/3`);
    const kinds = entries.map(({ key }) => /^app:\{email-verification\}:([\w-]+)/.exec(key)?.[1]);
    expect(new Set(kinds)).toEqual(
      new Set(['c', 'm', 't', 'expiry', 'due', 'lookup', 'mailbox-expiry']),
    );
    expect(entries.filter(({ ttl }) => ttl <= 0 || ttl > 372 * DAY * 1000)).toEqual([]);
    // The clock of the tests is years ahead, and the lifetime is still the token's plus a week.
    const { ttl } = entries[kinds.indexOf('c')];
    expect(Math.round((ttl / 1000 - 7 * DAY) / 600)).toBe(3);
    expect(await own.ping()).toBe('PONG');
  });

  it('keep their indexes for as long as the longest-lived record', async () => {
    const host = await startHost(inline);
    const { token, otp } = await host.open();
    await host.verify(token, otherThan(otp));
    await host.open('bob@example.com');
    const entries = await redisEntries(host.database.url);
    expect(entries.find(({ key }) => key.endsWith('mailbox-expiry')).ttl).toBeGreaterThan(
      365 * DAY * 1000,
    );
  });

  it('are all gone after a cancel, a revoke and the purge', async () => {
    const host = await startHost();
    refuseRecipients(host.smtp, 451);
    await host.cancel(await host.token());
    await times(3, (index) =>
      host.service.request({ email: `${index}${ANN}`, userId: `${index}` }),
    );
    await eventually(() => expect(host.logged('warn').length).toBeGreaterThanOrEqual(1));
    await host.service.revoke({ userId: '1' });
    expect((await storedChallenges(host)).map(({ userId }) => userId)).toEqual(['0', '2']);
    host.clock.advance(2 * DAY);
    await eventually(async () => {
      await host.service.purge();
      expect(await redisEntries(host.database.url)).toEqual([]);
    });
  });

  it('let the purge report an unsent email whose challenge Redis has already dropped', async () => {
    const first = await startHost();
    const { database, smtp, clock } = first;
    refuseRecipients(smtp, 451);
    await first.token();
    await eventually(() => expect(first.logged('warn')).toHaveLength(1));
    await first.close();
    const { key } = (await redisEntries(database.url)).find((entry) => entry.key.includes('}:c:'));
    await client(database.url.split('?')[0]).del(key);

    const next = await startHost(inline, { database, smtp, clock });
    clock.advance(2 * DAY);
    await next.service.purge();
    expect(next.logged('error')).toEqual([expect.stringContaining('Delivery failed for 1')]);
    expect(await redisEntries(database.url)).toEqual([]);
  });
});

it("keeps the app's text and JSON as they are through every update", async () => {
  const host = await startHost();
  const context = {
    text: 'a\nb\r"\\\u2028\ud800%1 길동',
    empty: [[], {}],
    big: 2 ** 53 - 1,
    tiny: 1e-17,
  };
  const userId = `'"]] return redis.call('ping') --\\n`;
  const { token } = await host.service.request({ email: ANN, userId, context });
  const otp = await host.smtp.nextCode(ANN);
  await host.deliveryBecomes(token, 'sent');
  await host.verify(token, otherThan(otp));
  expect(await host.service.verify({ token, otp, userId })).toMatchObject({ userId, context });
});

it('refuses consumeProof({ manager }) with a clear error, and leaves the proof unspent', async () => {
  const host = await startHost();
  const proof = await host.proof();
  await expect(
    host.service.consumeProof({ proof, purpose: 'verify-email', manager: {} }),
  ).rejects.toThrow(/cannot join a SQL transaction.*Redis.*Leave manager out/);
  expect(outcome(await host.signUp(proof))).toBe('201');
});

describe('the throttle', () => {
  it('is shared by two processes, with no further set-up', async () => {
    const options = { throttle: { total: { limit: 15, windowSeconds: 600 } } };
    const shared = { smtp: await startSmtp(), database: await scratchDatabase(), options };
    const hosts = await times(2, () => startProcess(shared));
    const ofOne = await times(30, (index) =>
      hosts[index % 2].request(`a${index}@example.com`, from(7)),
    );
    expect(tally(ofOne)).toEqual({ 202: 10, '429 rate_limited': 20 });
    const wait = Number(ofOne.find(({ status }) => status === 429).headers.get('retry-after'));
    expect(wait > 0 && wait <= 60).toBe(true);
    const ofMany = await times(20, (index) =>
      hosts[index % 2].request(`b${index}@example.com`, from(10 + index)),
    );
    expect(tally(ofMany)).toEqual({ 202: 5, '503 mail_unavailable': 15 });
    expect(await storedText(shared)).not.toContain('198.18.');
  });

  it('keys its counters with the pepper, so that a copy cannot be searched for an IP address', async () => {
    const database = await scratchDatabase();
    const counts = [];
    for (const pepper of ['a'.repeat(16) + PEPPER, 'b'.repeat(16) + PEPPER]) {
      await (await startHost({ pepper, throttle: {} }, { database })).status('none');
      counts.push((await redisEntries(database.url)).length);
    }
    expect(counts).toEqual([1, 2]);
  });

  it("makes an IPv6 client's counts in one command, and none after the one that is full", async () => {
    const time = stopTimeOfDay();
    const host = await startHost({ throttle: { send: { limit: 1 }, daily: { limit: 2 } } });
    const commands = recordRedisCommands();
    const results = [];
    async function request(subnet) {
      const client = { 'x-forwarded-for': `2001:db8:0:${subnet}::1` };
      const { headers } = await host.request(`a${results.length}@example.com`, client);
      results.push(Number(headers.get('retry-after')));
    }
    // The first /56 has room for four, and its refused requests leave the /48 room for the second's four.
    for (const subnet of [1, 1, 1, 2, 3, 4, 5, 101, 102, 103, 104, 201]) await request(subnet);
    expect(results).toEqual([0, 60, 60, 0, 0, 0, 60, 0, 0, 0, 0, 60]);
    for (let minute = 0; minute < 2; minute++) {
      time.advance(60);
      await request(1);
    }
    expect(results.slice(12)).toEqual([0, DAY - 120]);
    const counts = commands.filter(({ parameters }) => parameters[0] === COUNT_HITS.sha);
    expect(counts).toHaveLength(results.length);
  });

  it('admits its budget in each window of a steady demand', async () => {
    const store = (await startHost(inline)).app.get(Store);
    let now = Date.now();
    const date = jest.spyOn(Date, 'now').mockImplementation(() => now);
    afterTest(() => date.mockRestore());
    const admitted = [0, 0, 0, 0];
    for (let hit = 0; hit < 100; hit++, now += 2400) {
      const wait = await store.countHits([
        { hexKey: 'ab'.repeat(32), windowMs: 60_000, limit: 20 },
      ]);
      if (wait === 0) admitted[Math.floor(hit / 25)]++;
    }
    expect(admitted).toEqual([20, 20, 20, 20]);
  });

  it("names no wait above the window, though another process's clock was ahead", async () => {
    const store = (await startHost(inline)).app.get(Store);
    const date = jest.spyOn(Date, 'now');
    afterTest(() => date.mockRestore());
    const waits = [];
    for (const now of [1005, 1000, 21_005]) {
      date.mockReturnValue(now);
      waits.push(await store.countHits([{ hexKey: 'ab'.repeat(32), windowMs: 60_000, limit: 1 }]));
    }
    expect(waits).toEqual([0, 60, 40]);
  });

  it('uses throttle.storage if that is set', async () => {
    const storage = { increment: jest.fn(async () => ({ totalHits: 1, isBlocked: false })) };
    const host = await startHost({ throttle: { storage } });
    await host.token();
    expect(storage.increment).toHaveBeenCalled();
    expect(await storedText(host)).not.toContain('}:t:');
  });
});

describe('the boot', () => {
  it('warns of an eviction policy, where the server tells', async () => {
    const server = await startRedis();
    const warnings = async () => (await boot(server.url)).logged('warn');
    expect(await warnings()).toEqual([]);
    await server.cli('config', 'set', 'maxmemory-policy', 'volatile-lru');
    expect(await warnings()).toEqual([expect.stringMatching(/volatile-lru.*noeviction/)]);
    await server.cli('acl', 'setuser', 'default', '-info');
    // ioredis says that it skips its ready check.
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
    afterTest(() => warn.mockRestore());
    expect(await warnings()).toEqual([]);
  });

  it('takes an unencoded password, and explains a wrong login, right or setting', async () => {
    const server = await startRedis();
    const password = '50%off#@hunter2';
    const user = (name, ...rules) =>
      server.cli('acl', 'setuser', name, 'on', `>${password}`, ...rules);
    await user('app', '~{email-verification}:*', '+@all', '-@dangerous', '+info');
    await user('other', '~other:*', '+@all');
    await server.cli('config', 'set', 'requirepass', 'hunter2');
    const url = (login, rest = '') => `redis://${login}127.0.0.1:${server.port}${rest}`;

    const host = await boot(url(`app:${password}@`, '/2'));
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
    for (const [database, advice] of [
      [url(''), /user name and password/],
      [url('app:not-hunter2@'), /user name and password/],
      [url(':a/hunter2@'), /percent-encode/],
      [url(':a@b/hunter2@'), /percent-encode/i],
      [url(`other:${password}@`), /Give the Redis user/],
      [url(':hunter2@', '/99'), /DB index.*no database of that number.*correct/],
      [url(':hunter2@', '?ssl=true'), /rediss:\/\//],
      [url(':hunter2@', '?keyprefix=a'), /spelling of "keyPrefix"/],
    ]) {
      const message = await failure(database);
      expect(message).toMatch(advice);
      expect(message).not.toContain('hunter2');
    }
  });

  it.each([
    ['?db=x', ['db']],
    ['?db=', ['db']],
    ['?db=2x', ['db']],
    ['/1?db=2', ['db']],
    ['?family=9', ['family']],
    ['?db=2&family=4&keyPrefix=a:&connectionName=7', []],
  ])('warns of what ioredis misreads in a URL that ends in %s', async (end, keys) => {
    const host = await boot((await startRedis()).url + end);
    expect(host.logged('warn')).toEqual(
      keys.map((key) => expect.stringContaining(`"${key}" is not applied`)),
    );
  });

  it('checks the certificate of rediss://', async () => {
    const [{ cert, key, remove }, port] = [await serverFolder(), await freePort()];
    afterTest(remove);
    const files = ['--tls-cert-file', cert, '--tls-key-file', key];
    await startRedis(['--tls-port', port, ...files, '--tls-auth-clients', 'no']);
    const database = `rediss://localhost:${port}`;
    expect(await failure(database)).toMatch(/certificate.*NODE_EXTRA_CA_CERTS/);
    expect(await failure(database)).toContain(
      'new Redis(url, { tls: { rejectUnauthorized: false } })',
    );
    const unverified = await boot(client(database, { tls: { rejectUnauthorized: false } }));
    expect(await unverified.proof()).toEqual(expect.any(String));
    const env = { NODE_EXTRA_CA_CERTS: cert };
    const host = await startProcess({ smtp: await startSmtp(), options: { database }, env });
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  });

  it('works without INFO when the instance turns the ready check off, and says so', async () => {
    const server = await startRedis([], { config: 'save ""\nrename-command INFO ""' });
    expect(await failure(server.url)).toContain('new Redis(url, { enableReadyCheck: false })');
    const host = await boot(client(server.url, { enableReadyCheck: false }));
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  });

  it('says what to give in place of a node-redis client', async () => {
    const nodeRedis = { isOpen: false, isReady: false, duplicate: jest.fn(), type: jest.fn() };
    expect(await failure(nodeRedis)).toMatch(/node-redis.*npm install ioredis.*REDIS_URL/);
  });

  it('says to install ioredis when it is missing', async () => {
    const { clientFactory } = require('../../src/storage/redis/client');
    jest.doMock('ioredis', () => require('a package that is not installed'));
    afterTest(() => jest.dontMock('ioredis'));
    expect(() => clientFactory('redis://127.0.0.1')).toThrow(/not installed.*npm install ioredis/);
  });
});
