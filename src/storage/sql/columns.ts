import type { ColumnOptions } from 'typeorm';

/**
 * A timestamp in epoch milliseconds. Date columns shift with the process's time zone, and the
 * PostgreSQL and MySQL drivers return a bigint as a string.
 */
export function timestamp(
  name: string,
  { nullable = false }: { nullable?: boolean } = {},
): ColumnOptions {
  return {
    name,
    type: 'bigint',
    nullable,
    transformer: {
      to: (value: unknown): unknown => value,
      from: (value: unknown): number | null =>
        value === null || value === undefined ? null : Number(value),
    },
  };
}
