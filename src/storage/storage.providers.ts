import type { Provider } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { isMongo, isRedis } from '../options/database-option';
import { SETTINGS, type Settings } from '../options/settings';
import { ChallengeRepository } from './challenge.repository';
import { MailboxRepository } from './mailbox.repository';
import { openMongoStore } from './mongodb/open-mongo-store';
import { Purger } from './purger';
import { openRedisStore } from './redis/open-redis-store';
import { dataSourceToken, openSqlStore } from './sql/open-sql-store';
import { Store } from './store';

export function storageProviders(dataSourceName: string): Provider[] {
  const store = {
    provide: Store,
    inject: [SETTINGS, { token: dataSourceToken(dataSourceName), optional: true }],
    useFactory: (
      { database, clock, delivery }: Settings,
      appDataSource?: DataSource,
    ): Promise<Store> => {
      if (isMongo(database)) return openMongoStore(database);
      const pingsWhenIdle = delivery.mode === 'inline';
      return isRedis(database)
        ? openRedisStore(database, clock, pingsWhenIdle)
        : openSqlStore(database, appDataSource, pingsWhenIdle);
    },
  };
  return [store, ChallengeRepository, MailboxRepository, Purger];
}
