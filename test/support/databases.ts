import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { afterTest } from './disposal';

const SERVERS = {
  postgres: process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  mariadb: process.env.TEST_MARIADB_URL ?? 'mysql://root@127.0.0.1:3306/mysql',
};

/** `sqlite`, `postgres` or `mariadb`: set by the jest project. */
export const databaseKind = globalThis.TEST_DATABASE;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'email-verification-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** TypeORM options for an empty database that lasts as long as the test. */
export async function scratchDatabase({ persistent = false } = {}) {
  if (databaseKind === 'sqlite') {
    return {
      type: 'sqljs',
      ...(persistent && { location: join(scratchFolder(), 'test.sqlite'), autoSave: true }),
    };
  }
  const type = databaseKind;
  const name = `email_verification_test_${randomBytes(6).toString('hex')}`;
  const admin = await new DataSource({ type, url: SERVERS[type] }).initialize();
  // latin1 is the default of older MariaDB servers, and the harder case.
  await admin.query(`CREATE DATABASE ${name}${type === 'mariadb' ? ' CHARACTER SET latin1' : ''}`);
  afterTest(async () => {
    await admin.query(`DROP DATABASE ${name}${type === 'postgres' ? ' WITH (FORCE)' : ''}`);
    await admin.destroy();
  });
  return { type, url: Object.assign(new URL(SERVERS[type]), { pathname: name }).href };
}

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
      mariadb:
        'SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()',
    }[dataSource.options.type],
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
