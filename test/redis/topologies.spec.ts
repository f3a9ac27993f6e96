import { Cluster, Redis } from 'ioredis';
import { clientFactory } from '../../src/storage/redis/client';
import { RedisConnection } from '../../src/storage/redis/connection';
import { UPDATE_CHALLENGES } from '../../src/storage/redis/scripts';
import { Store } from '../../src/storage/store';
import { ANN, from, otherThan, outcome, tally } from '../support/api';
import { run } from '../support/commands';
import { afterTest } from '../support/disposal';
import { bootError, startHost } from '../support/host';
import { startProxy } from '../support/proxy';
import { freePort, startRedis } from '../support/servers';
import { eventually, times } from '../support/waiting';

const FAST_SYNC = ['--repl-diskless-sync-delay', 0];
const patiently = (check) => eventually(check, 45_000);
const usable = (host) =>
  patiently(async () => expect(await host.app.get(Store).check()).toBeUndefined());

function boot(client, options) {
  client.on('error', () => undefined);
  afterTest(() => client.disconnect());
  return startHost({ database: client, ...options }, { database: null });
}

async function startNode() {
  const cluster = ['--cluster-enabled', 'yes', '--cluster-node-timeout', 2000];
  return startRedis([...FAST_SYNC, ...cluster, '--cluster-port', await freePort()]);
}

async function startCluster(count, replicas) {
  const nodes = [];
  while (nodes.length < count) nodes.push(await startNode());
  const addresses = nodes.map(({ port }) => `127.0.0.1:${port}`);
  const create = ['--cluster', 'create', ...addresses, '--cluster-replicas', String(replicas)];
  await run('redis-cli', [...create, '--cluster-yes']);
  for (const node of nodes) {
    await patiently(async () => expect(await node.cli('cluster', 'info')).toContain('state:ok'));
  }
  const slot = await nodes[0].cli('cluster', 'keyslot', '{email-verification}');
  const replies = await Promise.all(nodes.map((node) => node.cli('get', '{email-verification}')));
  return { nodes, slot, owner: nodes[replies.findIndex((reply) => !reply.includes('MOVED'))] };
}

const seeds = (nodes) => nodes.map(({ port }) => ({ host: '127.0.0.1', port }));

/** Stores a challenge with one wrong guess and a spent proof, and later checks that both were kept. */
async function storeState(host) {
  const spent = await host.proof('bob@example.com');
  expect(outcome(await host.signUp(spent))).toBe('201');
  const { token, otp } = await host.open();
  await host.deliveryBecomes(token, 'sent');
  await host.verify(token, otherThan(otp));
  return async () => {
    await usable(host);
    expect((await host.status(token)).body.attempts_remaining).toBe(4);
    expect(outcome(await host.signUp(spent))).toBe('400 proof_invalid');
    expect(outcome(await host.verify(token, otp))).toBe('200');
    expect(outcome(await host.signUp(await host.proof('eve@example.com')))).toBe('201');
  };
}

async function replicaOf(primary) {
  const info = await patiently(async () => {
    const text = await primary.cli('info', 'replication');
    expect(text).toContain('state=online');
    return text;
  });
  const [, offset] = /master_repl_offset:(\d+)/.exec(info);
  return patiently(async () => {
    const [, port, copied] = /port=(\d+),state=online,offset=(\d+)/.exec(
      await primary.cli('info', 'replication'),
    );
    expect(Number(copied)).toBeGreaterThanOrEqual(Number(offset));
    return Number(port);
  });
}

it('works on a cluster, with a key prefix, through the death of its primary', async () => {
  const { nodes, owner } = await startCluster(6, 1);
  const client = new Cluster(seeds(nodes), { keyPrefix: 'app:', scaleReads: 'slave' });
  const host = await boot(client, { throttle: {} });
  const requests = await times(30, (index) => host.request('raced@example.com', from(index)));
  expect(tally(requests)).toEqual({ 202: 10, '429 send_limit': 20 });
  expect(await host.service.revoke({ email: 'raced@example.com' })).toBe(10);
  const expectStateKept = await storeState(host);
  expect(await owner.cli('randomkey')).toMatch(/^app:\{email-verification\}:/);

  await replicaOf(owner);
  await owner.stop();
  expect(outcome(await host.request('other@example.com'))).toBe('503 store_unavailable');
  await expectStateKept();
  host.clock.advance(400 * 86_400);
  await host.service.purge();
  expect(await client.exists('{email-verification}:expiry')).toBe(0);
}, 120_000);

it('follows its slot to another node of a cluster, and resends no write there', async () => {
  const { nodes, slot, owner } = await startCluster(3, 0);
  const target = nodes.find((node) => node !== owner);
  expect(await bootError({ database: target.url }, { database: null })).toMatch(/Cluster instance/);

  const proxy = await startProxy(target.url);
  const natMap = { [`127.0.0.1:${target.port}`]: seeds([new URL(proxy.url)])[0] };
  const host = await boot(new Cluster(seeds(nodes), { natMap }), { delivery: { mode: 'inline' } });
  const expectStateKept = await storeState(host);
  const [ownerId, targetId] = [
    await owner.cli('cluster', 'myid'),
    await target.cli('cluster', 'myid'),
  ];
  await target.cli('cluster', 'setslot', slot, 'importing', ownerId);
  await owner.cli('cluster', 'setslot', slot, 'migrating', targetId);
  const keys = (await owner.cli('cluster', 'getkeysinslot', slot, 100)).split('\n');
  const migrate = (some) =>
    owner.cli('migrate', '127.0.0.1', target.port, '', 0, 5000, 'keys', ...some);
  // With the mailboxes moved and their index not, a limit must not be forgotten.
  await migrate(keys.filter((key) => key.includes(':m:')));
  expect(outcome(await host.request(ANN))).toMatch(/429 cooldown|503 store_unavailable/);
  await migrate(keys);
  for (const node of [target, owner]) await node.cli('cluster', 'setslot', slot, 'node', targetId);
  await expectStateKept();

  const { token, otp } = await host.open('other@example.com');
  proxy.loseResponse(UPDATE_CHALLENGES.sha);
  expect(outcome(await host.verify(token, otherThan(otp)))).toBe('503 store_unavailable');
  await usable(host);
  expect((await host.status(token)).body.attempts_remaining).toBe(4);
}, 120_000);

it("follows a plain URL's host name to the new primary of a cluster", async () => {
  const [first, second] = [await startNode(), await startNode()];
  await first.cli('cluster', 'addslotsrange', 0, 16_383);
  const [, busPort] = (await first.cli('config', 'get', 'cluster-port')).split('\n');
  await second.cli('cluster', 'meet', '127.0.0.1', first.port, busPort);
  const id = await first.cli('cluster', 'myid');
  await patiently(async () => expect(await second.cli('cluster', 'replicate', id)).toBe('OK'));
  const proxy = await startProxy(first.url);
  await patiently(async () => expect(await first.cli('cluster', 'info')).toContain('state:ok'));
  const host = await startHost({ database: proxy.url }, { database: null });
  const expectStateKept = await storeState(host);

  await replicaOf(first);
  await second.cli('cluster', 'failover', 'takeover');
  proxy.redirect(second.url);
  await patiently(async () => expect(await first.cli('role')).toMatch(/^slave/));
  await expectStateKept();
}, 120_000);

async function startSentinel() {
  const primary = await startRedis(FAST_SYNC);
  const replica = await startRedis(['--replicaof', '127.0.0.1', primary.port]);
  await replicaOf(primary);
  const sentinel = await startRedis(['--sentinel'], {
    config: `sentinel monitor main 127.0.0.1 ${primary.port} 1\nsentinel down-after-milliseconds main 2000\nsentinel failover-timeout main 3000`,
    ready: /\+slave/,
  });
  return { primary, replica, sentinel };
}

it('follows a Sentinel failover, past a sentinel that is down', async () => {
  const { primary, replica, sentinel } = await startSentinel();
  const sentinels = seeds([{ port: await freePort() }, sentinel]);
  const host = await boot(new Redis({ sentinels, name: 'main' }));
  const expectStateKept = await storeState(host);

  await replicaOf(primary);
  await primary.stop();
  expect(outcome(await host.request('other@example.com'))).toBe('503 store_unavailable');
  // Sentinel names the new primary a moment before it announces the switch, when ioredis reconnects.
  await patiently(async () =>
    expect(await sentinel.cli('sentinel', 'master', 'main')).toContain(`port\n${replica.port}\n`),
  );
  await expectStateKept();
  expect(await replica.cli('role')).toMatch(/^master/);
}, 120_000);

it('gets past a sentinel that accepts connections and never responds', async () => {
  const { primary, sentinel } = await startSentinel();
  const first = await startProxy(sentinel.url);
  const sentinels = seeds([{ port: Number(new URL(first.url).port) }, sentinel]);
  const host = await boot(new Redis({ sentinels, name: 'main', lazyConnect: true }));
  const expectStateKept = await storeState(host);
  first.become('silent');
  await primary.cli('client', 'kill', 'type', 'normal');
  await expectStateKept();
}, 120_000);

it('leaves a primary that still takes writes after a planned Sentinel failover', async () => {
  const { primary, sentinel } = await startSentinel();
  const host = await boot(new Redis({ sentinels: seeds([sentinel]), name: 'main' }));
  const proof = await host.proof();
  // Keeps Sentinel from demoting the old primary, so that only its announcement can move the module.
  await primary.cli('acl', 'setuser', 'default', '-slaveof', '-replicaof');
  const port = await replicaOf(primary);
  await patiently(async () =>
    expect(await sentinel.cli('sentinel', 'failover', 'main')).toBe('OK'),
  );
  await patiently(async () => {
    await host.service.check();
    expect(await run('redis-cli', ['-p', String(port), 'client', 'list'])).toContain('cmd=eval');
  });
  expect(outcome(await host.signUp(proof))).toBe('201');
}, 120_000);

it('does not wait for a time-out while a cluster is not ready', async () => {
  const node = await startNode();
  const connection = new RedisConnection(
    clientFactory(new Cluster(seeds([node]), { lazyConnect: true })),
    false,
  );
  afterTest(() => connection.close());
  await node.cli('cluster', 'addslots', 0);
  await expect(connection.connect()).rejects.toThrow('not ready');
});
