import type { DataSourceOptions } from 'typeorm';
import { OptionError } from './option-error';
import { isObject, option, type Reader } from './readers';

/** An ioredis `Redis` or `Cluster`. Described by its shape, so that apps without ioredis compile. */
export interface RedisInstance {
  status: string;
  duplicate(): unknown;
}

/** A database URL, TypeORM's options, or an ioredis instance. */
export type DatabaseOption = string | DataSourceOptions | RedisInstance;

const DATABASE_URL = /^((postgres|postgresql|mysql|mariadb|rediss?):\/\/|sqlite:)./;

export function isRedis(value: unknown): value is `redis${string}` | RedisInstance {
  if (typeof value === 'string') return value.startsWith('redis');
  return (
    isObject(value) && typeof value.duplicate === 'function' && typeof value.status === 'string'
  );
}

const readSupported = option<DatabaseOption, undefined>(
  undefined,
  "a postgres://, postgresql://, mysql://, mariadb://, sqlite:, redis:// or rediss:// URL, TypeORM's data source options, or an ioredis instance",
  'process.env.DATABASE_URL',
  (value) =>
    typeof value === 'string'
      ? DATABASE_URL.test(value)
      : isRedis(value) || (isObject(value) && typeof value.type === 'string'),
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
  return readSupported(value, name);
};
