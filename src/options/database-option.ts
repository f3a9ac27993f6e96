import type { DataSourceOptions } from 'typeorm';
import { OptionError } from './option-error';
import { isObject, option, type Reader } from './readers';

/** A database URL, or TypeORM's options. */
export type DatabaseOption = string | DataSourceOptions;

const DATABASE_URL = /^((postgres|postgresql|mysql|mariadb):\/\/|sqlite:)./;

const readSupported = option<DatabaseOption, undefined>(
  undefined,
  "a postgres://, postgresql://, mysql://, mariadb:// or sqlite: URL, or TypeORM's data source options",
  'process.env.DATABASE_URL',
  (value) =>
    typeof value === 'string'
      ? DATABASE_URL.test(value)
      : isObject(value) && typeof value.type === 'string',
);

export const readDatabase: Reader<DatabaseOption | undefined> = (value, name) => {
  const kind = isObject(value) ? value.type : value;
  if (typeof kind === 'string' && kind.startsWith('mongodb')) {
    throw new OptionError(
      name,
      'names MongoDB, which is not supported',
      'Use Redis (redis://) or SQL (postgres://, mysql://, mariadb:// or sqlite:). Your own data can stay in MongoDB',
    );
  }
  return readSupported(value, name);
};
