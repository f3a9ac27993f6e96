// SQLSTATE classes: bad data, a constraint, a trigger's refusal (two), a value too large to index.
const BAD_VALUE_STATE = /^(22|23|45|P0|54)\w{3}$/;
const SQLITE_MISSING_SCHEMA = /no such (table|column)|has no column named/;

type DriverErrorKind =
  'conflict' | 'missing-schema' | 'duplicate-key' | 'read-only' | 'access-denied' | 'bad-value';

/** What an error of pg, mysql2 or SQLite means, if it is one that we treat apart. */
export function classifyDriverError(error: unknown): DriverErrorKind | undefined {
  const { code, errno, sqlState, message } = Object(error) as Record<string, unknown>;
  const is = (...known: unknown[]): boolean => known.includes(code) || known.includes(errno);
  // A serialisation failure or a deadlock: the statement was rolled back, and can be retried.
  if (is('40001', '40P01', 'ER_LOCK_DEADLOCK')) return 'conflict';
  if (is('42P01', '42703', 'ER_NO_SUCH_TABLE', 'ER_BAD_FIELD_ERROR')) return 'missing-schema';
  if (SQLITE_MISSING_SCHEMA.test(String(message))) return 'missing-schema';
  if (is('23505', 'ER_DUP_ENTRY')) return 'duplicate-key';
  if (String(message).includes('UNIQUE constraint failed')) return 'duplicate-key';
  if (is('25006', 1290, 1792, 1836)) return 'read-only';
  if (/^(42501|ER_\w+ACCESS_DENIED_ERROR)$/.test(String(code))) return 'access-denied';
  // MySQL gives these no specific SQLSTATE: a character that the column cannot hold, and a check constraint.
  if (is(1366, 1267, 1270, 1271, 3988, 3819)) return 'bad-value';
  return BAD_VALUE_STATE.test(String(sqlState ?? code)) ? 'bad-value' : undefined;
}
