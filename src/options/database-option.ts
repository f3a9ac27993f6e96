import type { DataSourceOptions } from 'typeorm';
import { OptionError } from './option-error';
import { isFunction, isObject, matches, optional, type Reader } from './readers';

/** An ioredis `Redis` or `Cluster`. Described by its shape, so that apps without ioredis compile. */
export interface RedisInstance {
  status: string;
  duplicate(): unknown;
}

/** A Mongoose `Connection`. Described by its shape, so that apps without Mongoose compile. */
export interface MongooseConnection {
  readyState: number;
  db?: unknown;
  asPromise(): Promise<unknown>;
}

/** The `Db` of MongoDB's driver, also by its shape. */
export interface MongoDb {
  databaseName: string;
  collection(name: string): unknown;
}

export type MongoOption = `mongodb${string}` | MongooseConnection | MongoDb;

/** A database URL, TypeORM's options, an ioredis instance, a Mongoose connection or MongoDB's `Db`. */
export type DatabaseOption =
  string | DataSourceOptions | RedisInstance | MongooseConnection | MongoDb;

const isDatabaseUrl = matches(
  /^((postgres|postgresql|mysql|mariadb|rediss?|mongodb|mongodb\+srv):\/\/|sqlite:)./,
);

// Objects that people give in place of one that the module can use.
const NEAR_MISSES: [
  test: (value: Record<string, unknown>) => boolean,
  problem: string,
  fix: string,
][] = [
  [
    ({ isOpen }) => typeof isOpen === 'boolean',
    'is a node-redis client, and the module uses ioredis',
    "Run `npm install ioredis`, and give the server's URL, as in database: process.env.REDIS_URL. Your own code can keep its client",
  ],
  [
    ({ type }) => type === 'mongodb',
    "has TypeORM's options for MongoDB, which the module reaches without TypeORM",
    'Give the URL alone, as in database: process.env.MONGODB_URL',
  ],
  [
    ({ db }) => isFunction(db),
    'is a MongoClient',
    "Give one of its databases, as in database: client.db('app')",
  ],
  [
    ({ createConnection, Schema }) => isFunction(createConnection) && isFunction(Schema),
    'is Mongoose itself',
    'Give a connection, as in database: mongoose.connection',
  ],
];

export function isMongo(value: unknown): value is MongoOption {
  if (typeof value === 'string') return value.startsWith('mongodb');
  if (!isObject(value) || !isFunction(value.collection)) return false;
  return isFunction(value.asPromise) || typeof value.databaseName === 'string';
}

export function isRedis(value: unknown): value is `redis${string}` | RedisInstance {
  if (typeof value === 'string') return value.startsWith('redis');
  return isObject(value) && isFunction(value.duplicate) && typeof value.status === 'string';
}

const readSupported = optional<DatabaseOption>(
  "a postgres://, postgresql://, mysql://, mariadb://, sqlite:, redis://, rediss://, mongodb:// or mongodb+srv:// URL, TypeORM's data source options, an ioredis instance, a Mongoose connection, or MongoDB's Db",
  'process.env.DATABASE_URL',
  (value) =>
    isObject(value)
      ? isRedis(value) || isMongo(value) || typeof value.type === 'string'
      : isDatabaseUrl(value),
);

export const readDatabase: Reader<DatabaseOption | undefined> = (value, name) => {
  const nearMiss = isObject(value) && NEAR_MISSES.find(([test]) => test(value));
  if (nearMiss) throw new OptionError(name, nearMiss[1], nearMiss[2]);
  return readSupported(value, name);
};
