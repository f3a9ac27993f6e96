import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { openRedisStore } from '../../dist/storage/redis/open-redis-store.js';
import { KEY } from '../../dist/storage/redis/records.js';
import { copiesOf } from './copies.js';

/** Runs `use` with a redis-server of its own, on loopback and without persistence, and then stops it. */
export async function usingRedis(use) {
  const port = await freePort();
  const flags = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', tmpdir()];
  const server = spawn('redis-server', flags, { stdio: 'ignore' });
  await once(server, 'spawn');
  const exited = once(server, 'exit');
  const url = `redis://127.0.0.1:${port}`;
  // The client connects again until the server listens. A command fails after 20 refusals.
  const client = new Redis(url).on('error', () => undefined);
  try {
    await client.ping();
    return await use({ url, client });
  } finally {
    client.disconnect();
    server.kill();
    await exited;
  }
}

/**
 * Stores `count` copies of the challenge and the mailbox of `original`. Resolves with the bytes that
 * a challenge takes, with its mailbox and its index entries.
 */
export async function fillRedis({ url, client }, original, count) {
  const store = await openRedisStore(url, Date.now);
  try {
    const before = await usedMemory(client);
    for await (const { challenges, mailboxes } of copiesOf(store, original, count)) {
      await Promise.all([
        ...challenges.map((challenge) => store.insertChallenge(challenge)),
        ...mailboxes.map((mailbox) => store.insertMailbox(mailbox)),
      ]);
    }
    for (const index of [KEY.expiry, KEY.mailboxExpiry]) {
      if ((await client.zcard(index)) !== count + 1) throw new Error(`${index} lacks some copies.`);
    }
    return ((await usedMemory(client)) - before) / count;
  } finally {
    await store.close();
  }
}

async function usedMemory(client) {
  return Number(/^used_memory:(\d+)/m.exec(await client.info('memory'))[1]);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}
