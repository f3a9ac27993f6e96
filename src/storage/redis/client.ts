import { isIP } from 'node:net';
import type { RedisInstance } from '../../options/database-option';
import { OptionError } from '../../options/option-error';
import { missingDriver } from '../connection-errors';
import { parseConnectionUrl } from '../connection-url';

const CONNECT_TIMEOUT_MS = 3000;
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
  enableReadyCheck: true,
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
  options: { redisOptions?: object };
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
    if (!source.isCluster) return source.duplicate(SINGLE_USE);
    const redisOptions = { ...source.options.redisOptions, ...SINGLE_USE };
    return source.duplicate([], { ...SINGLE_USE_CLUSTER, redisOptions });
  };
}

function fromUrl(text: string): RedisClient {
  const url = parseConnectionUrl(text);
  // ioredis would ignore a setting such as `ssl=true`, and connect without TLS.
  const isKnown = [...url.searchParams.keys()].every((key) => URL_SETTINGS.includes(key));
  if (!isKnown || !/^\/?\d*$/.test(url.pathname)) {
    throw new OptionError(
      'database',
      `may only have a database number and ${URL_SETTINGS.join(', ')} after the Redis host`,
      'Percent-encode the password, use rediss:// for TLS, and pass an ioredis instance for any other setting',
    );
  }
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const tls = url.protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } };
  return new (loadIoredis())(url.href, { lazyConnect: true, ...tls });
}

// The `require` stands in a `try`, so that a bundler passes over it when ioredis is not installed.
function loadIoredis(): new (url: string, options: object) => RedisClient {
  try {
    return (require('ioredis') as { default: ReturnType<typeof loadIoredis> }).default;
  } catch {
    throw missingDriver(['ioredis']);
  }
}
