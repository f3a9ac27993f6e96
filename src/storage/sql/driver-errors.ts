// Serialisation failure and deadlock, on PostgreSQL and on MySQL.
const CONFLICTS = new Set<unknown>(['40001', '40P01', 'ER_LOCK_DEADLOCK']);
const MISSING_SCHEMA = new Set<unknown>([
  '42P01',
  '42703',
  'ER_NO_SUCH_TABLE',
  'ER_BAD_FIELD_ERROR',
]);
const READ_ONLY = new Set<unknown>(['25006', 1290, 1792, 1836]);
const DUPLICATES = new Set<unknown>(['23505', 'ER_DUP_ENTRY']);
// SQLSTATE classes: bad data, a constraint, a trigger's refusal (two), a value too large to index.
const BAD_VALUE_STATE = /^(22|23|45|P0|54)\w{3}$/;
// MySQL gives these no specific SQLSTATE: a character that the column cannot hold, and a check constraint.
const BAD_VALUE_ERRNO = new Set<unknown>([1366, 1267, 1270, 1271, 3988, 3819]);

function fieldsOf(error: unknown): Record<string, unknown> {
  return Object(error) as Record<string, unknown>;
}

/** Whether the statement was rolled back because of a concurrent one, and can be retried. */
export function isConflict(error: unknown): boolean {
  return CONFLICTS.has(fieldsOf(error).code);
}

/** Whether a table or a column is missing. */
export function needsMigration(error: unknown): boolean {
  const { code, message } = fieldsOf(error);
  return (
    MISSING_SCHEMA.has(code) || /no such (table|column)|has no column named/.test(String(message))
  );
}

/** Whether a write was rejected because the connection leads to a read-only node. */
export function isReadOnly(error: unknown): boolean {
  const { code, errno } = fieldsOf(error);
  return READ_ONLY.has(code) || READ_ONLY.has(errno);
}

export function isAccessDenied(error: unknown): boolean {
  return /^(42501|ER_\w+ACCESS_DENIED_ERROR)$/.test(String(fieldsOf(error).code));
}

export function isDuplicateKey(error: unknown): boolean {
  const { code, message } = fieldsOf(error);
  return DUPLICATES.has(code) || String(message).includes('UNIQUE constraint failed');
}

/** Whether one of the statement's values was rejected, while the database itself is healthy. */
export function isBadValue(error: unknown): boolean {
  const { code, sqlState, errno } = fieldsOf(error);
  return BAD_VALUE_STATE.test(String(sqlState ?? code)) || BAD_VALUE_ERRNO.has(errno);
}
