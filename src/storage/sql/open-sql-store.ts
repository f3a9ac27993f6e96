import type { InjectionToken } from '@nestjs/common';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { logger } from '../../common/logger';
import { nestTypeOrm } from '../../common/optional-peer';
import { OptionError, UNSET_VARIABLE_ADVICE } from '../../options/option-error';
import { Database, SQLITE_DRIVERS } from './database';
import { openOwnDataSource } from './own/own-data-source';
import { emailVerificationEntities } from './schema';
import { SqlStore } from './sql.store';

const KNOWN_DRIVERS = ['postgres', 'mysql', 'mariadb', ...SQLITE_DRIVERS];

/**
 * Offers our entities to an app that has set `autoLoadEntities`; the call alone does that. We do not
 * import the module that it returns, which would fail in an app that has no data source.
 */
export function offerEntities(dataSourceName: string): void {
  nestTypeOrm()?.TypeOrmModule.forFeature(emailVerificationEntities, dataSourceName);
}

export function dataSourceToken(dataSourceName: string): InjectionToken {
  return nestTypeOrm()?.getDataSourceToken(dataSourceName) ?? DataSource;
}

/** Opens the store on the `database` option, or else on the app's data source. */
export async function openSqlStore(
  database: string | DataSourceOptions | undefined,
  appDataSource: DataSource | undefined,
  pingsWhenIdle: boolean,
): Promise<SqlStore> {
  const dataSource = database ? await openOwnDataSource(database) : requireUsable(appDataSource);
  const { type } = dataSource.options;
  if (!KNOWN_DRIVERS.includes(type)) {
    logger.warn(
      `The database driver "${type}" is not tested with this module. It is made for PostgreSQL, MySQL, MariaDB and SQLite; the "database" option can point it to one of those.`,
    );
  }
  return new SqlStore(new Database(dataSource, Boolean(database), pingsWhenIdle));
}

function requireUsable(dataSource: DataSource | undefined): DataSource {
  if (!dataSource) {
    throw new OptionError(
      'database',
      'is missing, and the app has no TypeORM data source for the module to use',
      `Write database: process.env.DATABASE_URL, or import TypeOrmModule.forRoot() and name it in dataSourceName if it has a name. ${UNSET_VARIABLE_ADVICE}`,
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
