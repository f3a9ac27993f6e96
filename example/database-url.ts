import type { DataSourceOptions } from 'typeorm';

/** TypeORM's options for a PostgreSQL, MySQL or MariaDB URL, or for `sqlite:<file>`. */
export function connectionFromUrl(url: string): DataSourceOptions {
  const [, scheme, rest] = /^(\w+):(?:\/\/)?(.+)$/.exec(url) ?? [];
  switch (scheme) {
    case 'postgres':
    case 'postgresql':
      return { type: 'postgres', url };
    case 'mysql':
    case 'mariadb':
      return { type: scheme, url };
    case 'sqlite':
      return { type: 'sqljs', location: rest, autoSave: true };
    default:
      throw new Error('DATABASE_URL must start with postgres://, mysql://, mariadb:// or sqlite:.');
  }
}
