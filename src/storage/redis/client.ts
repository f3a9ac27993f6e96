import { isIP } from 'node:net';
import { logger } from '../../common/logger';
import type { RedisInstance } from '../../options/database-option';
import { nearestName } from '../../options/nearest-name';
import { OptionError } from '../../options/option-error';
import { missingDriver } from '../connection-errors';
import { parseConnectionUrl } from '../connection-url';

const CONNECT_TIMEOUT_MS = 3000;
// Without one, ioredis waits for ever on a sentinel that accepts the connection and never responds.
const SENTINEL_TIMEOUT_MS = 2000;
const URL_SETTINGS = ['keyPrefix', 'db', 'family', 'connectionName', 'username', 'password'];

// By default ioredis queues commands while it is offline, and resends unanswered ones when it
// reconnects. Either could make a write land late or twice, so our clients never reconnect.
const SINGLE_USE = {
  lazyConnect: true,
  retryStrategy: null,
  sentinelRetryStrategy: null,
  reconnectOnError: null,
  // ioredis 6 would hold commands back while it moves to another endpoint.
  maintNotifications: 'disabled',
  // After a planned Sentinel failover, the old primary takes writes for seconds and then drops them.
  failoverDetector: true,
  enableAutoPipelining: false,
  stringNumbers: false,
  connectTimeout: CONNECT_TIMEOUT_MS,
  disconnectTimeout: 0,
};
const SINGLE_USE_CLUSTER = {
  lazyConnect: true,
  clusterRetryStrategy: null,
  clusterNodeRetryStrategy: null,
  retryDelayOnFailover: 0,
  retryDelayOnClusterDown: 0,
  enableAutoPipelining: false,
  enableOfflineQueue: true,
  scaleReads: 'master',
};

/** What we use of ioredis's `Redis` and `Cluster`. Its own types would break apps that lack it. */
export interface RedisClient {
  status: string;
  isCluster?: boolean;
  options: Record<string, unknown> & { redisOptions?: object };
  stream?: { unref?(): unknown };
  duplicate(...overrides: object[]): RedisClient;
  connect(): Promise<unknown>;
  disconnect(): void;
  on(event: 'error', listener: (error: Error & { lastNodeError?: Error }) => void): unknown;
  on(event: 'end', listener: () => void): unknown;
  call(command: string, args: (string | number)[]): Promise<unknown>;
}

/** Makes unconnected clients with the settings of the `database` option. The app's own is never used. */
export function clientFactory(database: string | RedisInstance): () => RedisClient {
  const source = typeof database === 'string' ? fromUrl(database) : (database as RedisClient);
  return () => {
    if (!source.isCluster) {
      const sentinelCommandTimeout = source.options.sentinelCommandTimeout ?? SENTINEL_TIMEOUT_MS;
      return source.duplicate({ ...SINGLE_USE, sentinelCommandTimeout });
    }
    const redisOptions = { ...source.options.redisOptions, ...SINGLE_USE };
    return source.duplicate([], { ...SINGLE_USE_CLUSTER, redisOptions });
  };
}

function fromUrl(text: string): RedisClient {
  const url = parseConnectionUrl(text);
  // ioredis would ignore a setting such as `ssl=true`, and connect without TLS.
  const unknown = [...url.searchParams.keys()].find((key) => !URL_SETTINGS.includes(key));
  // The error never repeats `unknown`, which may be part of an unencoded password.
  const meant = unknown && nearestName(unknown, URL_SETTINGS);
  if (unknown !== undefined || !/^\/?\d*$/.test(url.pathname)) {
    throw new OptionError(
      'database',
      `may only have a database number and ${URL_SETTINGS.join(', ')} after the Redis host`,
      `${meant ? `Check the spelling of "${meant}". ` : ''}Percent-encode the password, use rediss:// for TLS, and pass an ioredis instance for any other setting`,
    );
  }
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const tls = url.protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } };
  const client = new (loadIoredis())(url.href, { lazyConnect: true, ...tls });
  // For `db=x`, ioredis 6 uses database 0, and 5 would end the process with an unhandled rejection.
  client.options.db ||= 0;
  warnOfMisreadSettings(url, client.options);
  return client;
}

// ioredis reads `db=2x` as 2, and lets a value before the "?" win over one after it.
function warnOfMisreadSettings({ searchParams }: URL, applied: Record<string, unknown>): void {
  for (const [key, value] of searchParams) {
    if (String(applied[key]) === value && (key !== 'family' || /^[046]$/.test(value))) continue;
    logger.warn(
      `The Redis URL's "${key}" is not applied as written. Give each setting once, db as a whole number, and family as 0, 4 or 6.`,
    );
  }
}

// The `require` stands in a `try`, so that a bundler passes over it when ioredis is not installed.
function loadIoredis(): new (url: string, options: object) => RedisClient {
  try {
    return (require('ioredis') as { default: ReturnType<typeof loadIoredis> }).default;
  } catch {
    throw missingDriver(['ioredis']);
  }
}
