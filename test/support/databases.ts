import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { afterTest } from './disposal';
import { scratchMongoDb } from './mongodb';
import { scratchRedis } from './redis';

const SERVERS = {
  postgres: process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  mariadb: process.env.TEST_MARIADB_URL ?? 'mysql://root@127.0.0.1:3306/mysql',
  mysql: process.env.TEST_MYSQL_URL ?? 'mysql://root@127.0.0.1:13306/mysql',
  mysql8: process.env.TEST_MYSQL8_URL ?? 'mysql://root@127.0.0.1:23306/mysql',
};

const PGBOUNCER_HOST = process.env.TEST_PGBOUNCER_HOST ?? '127.0.0.1:16432';

/** `sqlite`, `postgres`, `pgbouncer`, `mariadb`, `mysql`, `mysql8`, `redis` or `mongodb`: set by the jest project. */
export const databaseKind = globalThis.TEST_DATABASE;

export const isSql = (kind) => kind !== 'redis' && kind !== 'mongodb';

/** Declares tests that are about SQL itself, such as transactions. */
export function onSqlOnly(declare) {
  if (isSql(databaseKind)) declare();
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'email-verification-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An empty database that lasts as long as the test: TypeORM's options, or `{ type, url }` for Redis and MongoDB. */
export async function scratchDatabase({ persistent = false, latin1 = false } = {}) {
  if (databaseKind === 'redis') return scratchRedis();
  if (databaseKind === 'mongodb') return scratchMongoDb();
  if (databaseKind === 'sqlite') {
    return {
      type: 'sqljs',
      ...(persistent && { location: join(scratchFolder(), 'test.sqlite'), autoSave: true }),
    };
  }
  const type = { pgbouncer: 'postgres', mysql8: 'mysql' }[databaseKind] ?? databaseKind;
  const server = SERVERS[databaseKind] ?? SERVERS[type];
  const name = `email_verification_test_${randomBytes(6).toString('hex')}`;
  const admin = await new DataSource({ type, url: server }).initialize();
  // latin1 is the default of older MySQL and MariaDB servers, and the harder case.
  const postgresEncoding = latin1 ? "TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'" : '';
  await admin.query(
    `CREATE DATABASE ${name} ${type === 'postgres' ? postgresEncoding : 'CHARACTER SET latin1'}`,
  );
  afterTest(async () => {
    await admin.query(`DROP DATABASE ${name}${type === 'postgres' ? ' WITH (FORCE)' : ''}`);
    await admin.destroy();
  });
  const route = databaseKind === 'pgbouncer' ? { host: PGBOUNCER_HOST } : {};
  return { type, url: Object.assign(new URL(server), { pathname: name }, route).href };
}

/** The same database, past PgBouncer. */
export const directly = ({ type, url }) => ({
  type,
  url: Object.assign(new URL(url), { host: new URL(SERVERS[type]).host }).href,
});

export const urlOf = ({ url, location }) => url ?? `sqlite:${location}`;

export async function connect(options) {
  const dataSource = await new DataSource(options).initialize();
  afterTest(() => dataSource.destroy());
  return dataSource;
}

export async function tableNames(dataSource) {
  const rows = await dataSource.query(
    {
      sqljs: "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'",
      postgres: "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'",
    }[dataSource.options.type] ??
      'SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()',
  );
  return rows.map(({ name }) => name).sort((a, b) => a.localeCompare(b));
}

/** Every row of every table, as text. */
export async function dump(dataSource) {
  const tables = await tableNames(dataSource);
  return JSON.stringify(
    await Promise.all(tables.map((table) => dataSource.query(`SELECT * FROM ${table}`))),
  );
}

/** A TypeORM logger that keeps every statement and its parameters. */
export function sqlRecorder() {
  const statements = [];
  const quiet = () => undefined;
  const logQuery = (sql, parameters) => statements.push({ sql, parameters });
  return {
    statements,
    logger: {
      logQuery,
      logQueryError: quiet,
      logQuerySlow: quiet,
      logSchemaBuild: quiet,
      logMigration: quiet,
      log: quiet,
    },
  };
}
