import type { Provider } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { logger } from '../common/logger';
import { nestTypeOrm } from '../common/optional-peer';
import { OptionError } from '../options/option-error';
import { SETTINGS, type Settings } from '../options/settings';
import { ChallengeStore } from './challenge.store';
import { Counters } from '../limits/counters';
import { Database, SQLITE_DRIVERS } from './sql/database';
import { MailboxStore } from './mailbox.store';
import { openOwnDataSource } from './sql/own/own-data-source';
import { Purger } from './purger';
import { emailVerificationEntities } from './sql/schema';

const KNOWN_DRIVERS = ['postgres', 'mysql', 'mariadb', ...SQLITE_DRIVERS];

/**
 * Offers our entities to a host that has set `autoLoadEntities`. The call alone does that. The module
 * that it returns is not imported, since that would demand a data source of a host that has none.
 */
export function offerEntities(dataSourceName: string): void {
  nestTypeOrm()?.TypeOrmModule.forFeature(emailVerificationEntities, dataSourceName);
}

export function storageProviders(dataSourceName: string): Provider[] {
  const token = nestTypeOrm()?.getDataSourceToken(dataSourceName) ?? DataSource;
  const database = {
    provide: Database,
    inject: [SETTINGS, { token, optional: true }],
    useFactory: openDatabase,
  };
  return [database, ChallengeStore, MailboxStore, Purger, Counters];
}

async function openDatabase(
  { database }: Settings,
  hosts: DataSource | undefined,
): Promise<Database> {
  const dataSource = database ? await openOwnDataSource(database) : requireUsable(hosts);
  const { type } = dataSource.options;
  if (!KNOWN_DRIVERS.includes(type)) {
    logger.warn(
      `The database driver "${type}" is not tested with this module. It is made for PostgreSQL, MySQL, MariaDB and SQLite; the "database" option can point it to one of those.`,
    );
  }
  return new Database(dataSource, Boolean(database));
}

function requireUsable(dataSource: DataSource | undefined): DataSource {
  if (!dataSource) {
    throw new OptionError(
      'database',
      'is missing, and the app has no TypeORM data source for the module to use',
      'Write database: process.env.DATABASE_URL and check that the variable is set, or import TypeOrmModule.forRoot() and name it in dataSourceName if it has a name',
    );
  }
  // Without this check the app would boot, and fail at its first request.
  if (
    dataSource.isInitialized &&
    !emailVerificationEntities.every((entity) => dataSource.hasMetadata(entity))
  ) {
    throw new Error(
      'EmailVerificationModule: its entities are not registered with TypeORM. Set autoLoadEntities: true in TypeOrmModule.forRoot(), or add ...emailVerificationEntities to its entities.',
    );
  }
  return dataSource;
}
