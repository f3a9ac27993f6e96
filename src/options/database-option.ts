import type { DataSourceOptions } from 'typeorm';
import { isObject, option } from './readers';

/** A database URL, or TypeORM's options. */
export type DatabaseOption = string | DataSourceOptions;

const DATABASE_URL = /^((postgres|postgresql|mysql|mariadb):\/\/|sqlite:)./;

export const readDatabase = option<DatabaseOption, undefined>(
  undefined,
  "a postgres://, postgresql://, mysql://, mariadb:// or sqlite: URL, or TypeORM's data source options",
  'process.env.DATABASE_URL',
  (value) =>
    typeof value === 'string'
      ? DATABASE_URL.test(value)
      : isObject(value) && typeof value.type === 'string',
);
