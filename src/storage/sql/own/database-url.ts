import type { DataSourceOptions } from 'typeorm';
import { logger, oneLine } from '../../../common/logger';
import { readMysqlUrl } from './mysql-url';
import { readPostgresUrl } from './postgres-url';

const TLS_OR_LOGIN_KEY =
  /ssl|tls|cert|crypt|secur|session|gss|krb|auth|pass|user|token|plugin|key|binding/i;

/** TypeORM's options for the `database` option. SQLite gets one for each of its two drivers. */
export function dataSourceChoices(database: string | DataSourceOptions): DataSourceOptions[] {
  if (typeof database !== 'string') return [applyUrl(database)];
  const [scheme = ''] = database.split(':');
  if (scheme !== 'sqlite') {
    const type = scheme === 'postgresql' ? 'postgres' : scheme;
    return [applyUrl({ type, url: database } as DataSourceOptions)];
  }
  const path = database.replace(/^sqlite:(\/\/)?/, '');
  return [
    { type: 'better-sqlite3', database: path },
    path === ':memory:' ? { type: 'sqljs' } : { type: 'sqljs', location: path, autoSave: true },
  ];
}

function applyUrl(options: DataSourceOptions): DataSourceOptions {
  const { type, url, ssl, extra } = options as {
    type: string;
    url?: string;
    ssl?: unknown;
    extra?: { ssl?: unknown };
  };
  const isMysql = type === 'mysql' || type === 'mariadb';
  if (typeof url !== 'string' || !url.includes('://') || !(isMysql || type === 'postgres')) {
    return options;
  }
  const hasTlsOption = (ssl ?? extra?.ssl) !== undefined;
  const { unused, ...fromUrl } = (isMysql ? readMysqlUrl : readPostgresUrl)(url, hasTlsOption);
  const ignored = unused.filter((key) => TLS_OR_LOGIN_KEY.test(key));
  if (ignored.length > 0) {
    logger.warn(
      `The database URL has settings that are not applied: ${oneLine(ignored.join(', '))}. Set TLS with ${isMysql ? 'ssl-mode and ssl-ca' : 'sslmode and sslrootcert'}, or pass TypeORM's options as "database" and use their "ssl" and "extra".`,
    );
  }
  return { ...options, ...fromUrl, extra: { ...fromUrl.extra, ...extra } } as DataSourceOptions;
}
