import type { ColumnOptions } from 'typeorm';

export const NULLABLE = { nullable: true };

export function varchar(name: string, length: number, options?: ColumnOptions): ColumnOptions {
  return { name, type: 'varchar', length, ...options };
}

/**
 * A timestamp in epoch milliseconds. Date columns shift with the process's time zone, and the
 * PostgreSQL and MySQL drivers return a bigint as a string.
 */
export function timestamp(name: string, options?: ColumnOptions): ColumnOptions {
  const to = (value: unknown): unknown => value;
  const from = (value: unknown = null): number | null => (value === null ? null : Number(value));
  return { name, type: 'bigint', nullable: false, transformer: { to, from }, ...options };
}
