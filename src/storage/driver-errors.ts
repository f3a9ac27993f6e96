// Serialisation failure and deadlock, on PostgreSQL and on MySQL.
const CONFLICTS = new Set<unknown>(['40001', '40P01', 'ER_LOCK_DEADLOCK']);
const MISSING_TABLE = new Set<unknown>(['42P01', 'ER_NO_SUCH_TABLE']);

/** Whether the database undid the statement to let another through. */
export function isConflict(error: unknown): boolean {
  return CONFLICTS.has((Object(error) as { code?: unknown }).code);
}

export function isMissingTable(error: unknown): boolean {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  return MISSING_TABLE.has(code) || String(message).includes('no such table');
}
