import { Redis } from 'ioredis';
import { UPDATE_CHALLENGES } from '../../src/storage/redis/scripts';
import { Store } from '../../src/storage/store';
import { StoreError } from '../../src/storage/store.error';
import { ANN, otherThan, outcome } from '../support/api';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { startProxy } from '../support/proxy';
import { freePort, startRedis } from '../support/servers';
import { stopTimeOfDay } from '../support/time-of-day';
import { eventually } from '../support/waiting';

const UNAVAILABLE = '503 store_unavailable';
const boot = (database) =>
  startHost({ database, delivery: { mode: 'inline' } }, { database: null });
const check = (host) => host.app.get(Store).check();
const recovered = (host) => eventually(async () => expect(await check(host)).toBeUndefined());

/** An instance with ioredis's defaults, which queue and resend commands. */
function appClient(url) {
  const redis = new Redis(url).on('error', () => undefined);
  afterTest(() => redis.disconnect());
  return redis;
}

const config = (name, value) => (server) => server.cli('config', 'set', name, value);
const FAILURES = {
  'killed and restarted': [(server) => server.stop(), (server) => server.start(), /server is up/],
  full: [config('maxmemory', 1), config('maxmemory', 0), /full.*maxmemory/],
  'read-only': [
    async (server) => server.cli('replicaof', '127.0.0.1', await freePort()),
    (server) => server.cli('replicaof', 'no', 'one'),
    /read-only.*primary/,
  ],
  'short of replicas': [
    config('min-replicas-to-write', 1),
    config('min-replicas-to-write', 0),
    /NOREPLICAS/,
  ],
};

it.each(Object.keys(FAILURES))(
  'gives store_unavailable while Redis is %s, changes nothing, and recovers',
  async (name) => {
    const [breakIt, mendIt, problem] = FAILURES[name];
    const server = await startRedis(['--appendonly', 'yes', '--appendfsync', 'always']);
    const host = await boot(appClient(server.url));
    const proof = await host.proof('bob@example.com');
    const { token, otp } = await host.open();

    await breakIt(server);
    expect(await check(host)).toMatch(problem);
    const responses = await Promise.all([
      host.request('eve@example.com'),
      host.verify(token, otherThan(otp)),
      host.verify(token, otp),
      host.signUp(proof),
    ]);
    expect(responses.map(outcome)).toEqual(Array(4).fill(UNAVAILABLE));
    const error = await host.app
      .get(Store)
      .insertMailbox({ id: 'ab'.repeat(32), revision: 'a', purgeAt: 0 })
      .catch((caught) => caught);
    expect(StoreError.outcomeOf(error)).toBe('not-run');
    expect(JSON.stringify(host.logs)).not.toContain(ANN);

    await mendIt(server);
    await recovered(host);
    expect((await host.status(token)).body.attempts_remaining).toBe(5);
    expect(
      [
        await host.verify(token, otp),
        await host.signUp(proof),
        await host.request('eve@example.com'),
      ].map(outcome),
    ).toEqual(['200', '201', '202']);
  },
);

it('can still purge a full Redis', async () => {
  const server = await startRedis();
  const host = await boot(server.url);
  await host.open();
  await server.cli('config', 'set', 'maxmemory', 1);
  host.clock.advance(86_400);
  expect([await host.service.purge(), await server.cli('dbsize')]).toEqual([2, '0']);
});

it('fails no call when Redis has lost its scripts, or has closed an idle connection', async () => {
  const server = await startRedis();
  const host = await boot(server.url);
  const proof = await host.proof();
  await server.cli('script', 'flush');
  await server.cli('client', 'kill', 'type', 'normal');
  expect(outcome(await host.signUp(proof))).toBe('201');
  expect(host.logged('error')).toEqual([]);
});

it('waits at boot for a Redis that is not up yet', async () => {
  const proxy = await startProxy((await startRedis()).url);
  proxy.become('down');
  const booting = boot(proxy.url);
  await eventually(() => expect(proxy.refused()).toBeGreaterThan(1));
  proxy.become('up');
  expect(await check(await booting)).toBeUndefined();
});

it('replaces a connection that has gone silent', async () => {
  stopTimeOfDay();
  const proxy = await startProxy((await startRedis()).url);
  const host = await boot(proxy.url);
  const { token, otp } = await host.open();
  proxy.forgetConnections();
  expect(outcome(await host.verify(token, otp))).toBe(UNAVAILABLE);
  expect(outcome(await host.verify(token, otp))).toBe('200');
});

it('never sends a write again after its response was lost', async () => {
  const server = await startRedis();
  const proxy = await startProxy(server.url);
  const host = await boot(appClient(proxy.url));
  const { token, otp } = await host.open();
  await host.verify(token, otherThan(otp));
  await server.cli('config', 'resetstat');

  proxy.loseResponse(UPDATE_CHALLENGES.sha);
  expect(outcome(await host.verify(token, otherThan(otp)))).toBe(UNAVAILABLE);
  expect((await host.status(token)).body.attempts_remaining).toBe(3);
  expect(await server.cli('info', 'commandstats')).toContain('cmdstat_evalsha:calls=1,');
});

it('never sends a write whose caller was told that it failed, though the connection opens later', async () => {
  const server = await startRedis();
  const host = await boot(appClient(server.url));
  await host.open('bob@example.com');
  await server.cli('client', 'kill', 'type', 'normal');
  // A stopped process still accepts connections, and answers their handshake when it continues.
  server.signal('SIGSTOP');
  const [response, problem] = await Promise.all([host.request(ANN), check(host)]);
  server.signal('SIGCONT');
  expect([outcome(response), problem]).toEqual([UNAVAILABLE, expect.stringContaining('is up')]);
  await recovered(host);
  expect(outcome(await host.request(ANN))).toBe('202');
});
