import { randomBytes } from 'node:crypto';
import { afterTest } from './disposal';

const SERVER = process.env.TEST_REDIS_URL ?? 'redis://127.0.0.1:6379';
const READ = { string: ['get'], zset: ['zrange', 0, -1, 'WITHSCORES'], list: ['lrange', 0, -1] };

// Loaded on demand, since the SQL suites can save the time that it takes.
export const ioredis = () => require('ioredis');

/** Runs `work` with a client that has no key prefix, and the keys under the URL's prefix. */
async function withKeys(url, work) {
  const { Redis } = ioredis();
  const client = new Redis(Object.assign(new URL(url), { search: '' }).href, {
    retryStrategy: null,
  });
  const match = `${new URL(url).searchParams.get('keyPrefix') ?? ''}*`;
  try {
    const keys = new Set((await client.scanStream({ match, count: 1000 }).toArray()).flat());
    return await work(
      client,
      [...keys].toSorted((a, b) => (a < b ? -1 : 1)),
    );
  } finally {
    client.disconnect();
  }
}

/** A URL with a key prefix of its own. Its keys are deleted after the test. */
export function scratchRedis() {
  const url = `${SERVER}?keyPrefix=test-${randomBytes(6).toString('hex')}:`;
  afterTest(() => withKeys(url, (client, keys) => keys.length > 0 && client.del(keys)));
  return { type: 'redis', url };
}

/** Every key under the URL's prefix, with its value and its remaining lifetime. */
export const redisEntries = (url) =>
  withKeys(url, async (client, keys) => {
    const entries = await Promise.all(
      keys.map(async (key) => {
        const [command, ...args] = READ[await client.type(key)] ?? READ.string;
        return { key, value: await client[command](key, ...args), ttl: await client.pttl(key) };
      }),
    );
    // A key may have been deleted since the scan.
    return entries.filter(({ value }) => value !== null);
  });

/** Keeps each command that this process sends for the module. A script's reload and a ping are not counted. */
export function recordRedisCommands() {
  const { prototype } = ioredis().Redis;
  const send = prototype.sendCommand;
  const commands = [];
  const spy = jest.spyOn(prototype, 'sendCommand').mockImplementation(function (command, stream) {
    const parameters = command.args.map(String);
    if (
      !['eval', 'exists'].includes(command.name) &&
      parameters.join().includes('{email-verification}')
    ) {
      commands.push({ name: command.name, parameters });
    }
    return send.call(this, command, stream);
  });
  afterTest(() => spy.mockRestore());
  return commands;
}
