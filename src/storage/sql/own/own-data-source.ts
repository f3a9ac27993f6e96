import { DataSource, MigrationExecutor, type DataSourceOptions, type EntityManager } from 'typeorm';
import { describeError } from '../../../common/logger';
import { OptionError } from '../../../options/option-error';
import { missingDriver, openWhenReachable } from '../../connection-errors';
import { classifyDriverError } from '../driver-errors';
import { emailVerificationEntities, emailVerificationMigrations } from '../schema';
import { dataSourceChoices } from './database-url';

const POOL_SIZE = 5;
const CONNECT_TIMEOUT_MS = 10_000;
// pg's default of 10 seconds would have each poll of an idle app open a new connection.
const IDLE_TIMEOUT_MS = 30_000;
const SCHEMA = 'email_verification';
// An arbitrary advisory lock key, unlikely to clash with the app's.
const POSTGRES_LOCK = 1_797_724_800;
// MySQL's named locks are server-wide, so the lock's name includes the database name.
const MYSQL_LOCK = "CONCAT('email_verification ', LEFT(DATABASE(), 40))";
const MYSQL_LOCK_SECONDS = 600;
const DRIVER_PACKAGES: Record<string, string> = {
  postgres: 'pg',
  mysql: 'mysql2',
  mariadb: 'mysql2',
  sqljs: 'sql.js',
};

/** Opens and migrates the data source of the `database` option. */
export function openOwnDataSource(database: string | DataSourceOptions): Promise<DataSource> {
  let choices: DataSourceOptions[] | undefined;
  return openWhenReachable(async () => {
    const dataSource = withInstalledDriver((choices ??= dataSourceChoices(database)));
    await dataSource.initialize();
    try {
      await migrate(dataSource);
      return dataSource;
    } catch (error) {
      await dataSource.destroy();
      throw classifyDriverError(error) === 'access-denied'
        ? missingRights(dataSource, error)
        : error;
    }
  });
}

function missingRights({ options }: DataSource, error: unknown): OptionError {
  return new OptionError(
    'database',
    `names a user who may not create the module's tables (${describeError(error)})`,
    options.type === 'postgres'
      ? `Have an administrator run: CREATE SCHEMA "${options.schema ?? SCHEMA}" AUTHORIZATION <user>; If the schema exists, make that user the owner of it and of its tables`
      : 'Have an administrator run: GRANT ALL ON <database>.* TO <user>',
  );
}

function withInstalledDriver(choices: DataSourceOptions[]): DataSource {
  for (const options of choices) {
    try {
      return new DataSource(withOurSettings(options));
    } catch (error) {
      if (!/has not been found installed/.test(describeError(error))) throw error;
    }
  }
  throw missingDriver(choices.map(({ type }) => DRIVER_PACKAGES[type] ?? type));
}

function withOurSettings(options: DataSourceOptions): DataSourceOptions {
  return {
    poolSize: POOL_SIZE,
    // A schema of our own keeps the app's migration tool from seeing our tables as drift.
    ...(options.type === 'postgres' && { schema: SCHEMA, connectTimeoutMS: CONNECT_TIMEOUT_MS }),
    ...options,
    // Many test suites never close their app, and an idle pool would keep them from ending.
    ...(options.type === 'postgres' && {
      extra: {
        allowExitOnIdle: true,
        idleTimeoutMillis: IDLE_TIMEOUT_MS,
        ...(options.extra as object | undefined),
      },
    }),
    // The app may pass its own options, so switch off its entities, migrations and subscribers.
    entities: emailVerificationEntities,
    migrations: emailVerificationMigrations,
    migrationsTableName: 'email_verification_migrations',
    subscribers: [],
    migrationsRun: false,
    synchronize: false,
    dropSchema: false,
    cache: false,
  } as DataSourceOptions;
}

/** Runs the pending migrations under a lock, since several instances may boot at once. */
async function migrate(dataSource: DataSource): Promise<void> {
  const runner = dataSource.createQueryRunner('master');
  const executor = new MigrationExecutor(dataSource, runner);
  const { type, schema } = dataSource.options as { type: string; schema?: string };
  try {
    if (type === 'postgres') await underPostgresLock(executor, runner.manager, schema);
    else if (type === 'mysql' || type === 'mariadb') await underMysqlLock(executor, runner.manager);
    else await executor.executePendingMigrations();
  } finally {
    await runner.release();
  }
}

// A transaction-level lock, because PgBouncer may give each transaction a different session.
function underPostgresLock(
  executor: MigrationExecutor,
  manager: EntityManager,
  schema?: string,
): Promise<void> {
  return manager.transaction('READ COMMITTED', async ({ queryRunner }) => {
    await manager.query(`SELECT pg_advisory_xact_lock(${POSTGRES_LOCK})`);
    // `CREATE SCHEMA IF NOT EXISTS` needs the right to create schemas, even if ours already exists.
    const [found] = await manager.query('SELECT 1 FROM pg_namespace WHERE nspname = $1', [schema]);
    if (schema && !found) await queryRunner?.createSchema(schema);
    await executor.executePendingMigrations();
  });
}

async function underMysqlLock(executor: MigrationExecutor, manager: EntityManager): Promise<void> {
  const [{ ok }] = await manager.query(`SELECT GET_LOCK(${MYSQL_LOCK}, ${MYSQL_LOCK_SECONDS}) ok`);
  if (Number(ok) !== 1) throw new Error('another instance has not finished its migration');
  try {
    await executor.executePendingMigrations();
  } finally {
    await manager.query(`SELECT RELEASE_LOCK(${MYSQL_LOCK})`);
  }
}
