import { STORE_DEADLINE_MS, withDeadline } from '../../common/deadline';
import { logger } from '../../common/logger';
import type { RedisInstance } from '../../options/database-option';
import { openWhenReachable } from '../connection-errors';
import { clientFactory, type RedisClient } from './client';
import { RedisConnection } from './connection';
import { KEY } from './records';
import { RedisStore } from './redis.store';
import { EVICTION_POLICY } from './scripts';

/** Opens the store on a Redis URL, or with the settings of an ioredis instance. */
export function openRedisStore(
  database: string | RedisInstance,
  clock: () => number,
  pingsWhenIdle: boolean,
): Promise<RedisStore> {
  let createClient: (() => RedisClient) | undefined;
  return openWhenReachable(async () => {
    const connection = new RedisConnection(
      (createClient ??= clientFactory(database)),
      pingsWhenIdle,
    );
    try {
      const client = await connection.connect();
      const reply = client.call('eval', [EVICTION_POLICY, 1, KEY.check]);
      const policy = await withDeadline(reply, STORE_DEADLINE_MS);
      if (typeof policy === 'string' && policy !== 'noeviction') {
        logger.warn(
          `Redis has maxmemory-policy ${policy}. When it is full it may evict counted guesses, limits and queued emails. Set maxmemory-policy to noeviction, or use a SQL database.`,
        );
      }
      return new RedisStore(connection, clock);
    } catch (error) {
      connection.close();
      throw error;
    }
  });
}
