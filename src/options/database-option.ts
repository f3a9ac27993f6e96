import type { DataSourceOptions } from 'typeorm';
import { OptionError } from './option-error';
import { isFunction, isObject, matches, optional, type Reader } from './readers';

/** An ioredis `Redis` or `Cluster`. Described by its shape, so that apps without ioredis compile. */
export interface RedisInstance {
  status: string;
  duplicate(): unknown;
}

/** A database URL, TypeORM's options, or an ioredis instance. */
export type DatabaseOption = string | DataSourceOptions | RedisInstance;

const isDatabaseUrl = matches(/^((postgres|postgresql|mysql|mariadb|rediss?):\/\/|sqlite:)./);

export function isRedis(value: unknown): value is `redis${string}` | RedisInstance {
  if (typeof value === 'string') return value.startsWith('redis');
  return isObject(value) && isFunction(value.duplicate) && typeof value.status === 'string';
}

const readSupported = optional<DatabaseOption>(
  "a postgres://, postgresql://, mysql://, mariadb://, sqlite:, redis:// or rediss:// URL, TypeORM's data source options, or an ioredis instance",
  'process.env.DATABASE_URL',
  (value) =>
    isObject(value) ? isRedis(value) || typeof value.type === 'string' : isDatabaseUrl(value),
);

export const readDatabase: Reader<DatabaseOption | undefined> = (value, name) => {
  const kind = isObject(value) ? value.type : value;
  if (typeof kind === 'string' && kind.startsWith('mongodb')) {
    throw new OptionError(
      name,
      'names MongoDB, which is not supported',
      'Use Redis (redis://) or SQL (postgres://, mysql://, mariadb:// or sqlite:). Your own data can stay in MongoDB',
    );
  }
  if (isObject(value) && typeof value.isOpen === 'boolean') {
    throw new OptionError(
      name,
      'is a node-redis client, and the module uses ioredis',
      "Run `npm install ioredis`, and give the server's URL, as in database: process.env.REDIS_URL. Your own code can keep its client",
    );
  }
  return readSupported(value, name);
};
