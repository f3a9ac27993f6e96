// SQLSTATE codes.
const POSTGRES = {
  serializationFailure: '40001',
  deadlockDetected: '40P01',
  undefinedTable: '42P01',
  undefinedColumn: '42703',
  uniqueViolation: '23505',
  readOnlyTransaction: '25006',
  insufficientPrivilege: '42501',
};

// Error numbers, since older drivers have no names for the newer errors.
const MYSQL = {
  lockDeadlock: 1213,
  noSuchTable: 1146,
  unknownColumn: 1054,
  duplicateEntry: 1062,
  optionPreventsStatement: 1290,
  readOnlyTransaction: 1792,
  readOnlyMode: 1836,
  incorrectValue: 1366,
  mixOfTwoCollations: 1267,
  mixOfThreeCollations: 1270,
  mixOfManyCollations: 1271,
  impossibleStringConversion: 3988,
  checkConstraintViolated: 3819,
};
const MYSQL_ACCESS_DENIED = /^ER_\w+ACCESS_DENIED_ERROR$/;

const SQLITE_MISSING_SCHEMA = /no such (table|column)|has no column named/;
const SQLITE_DUPLICATE_KEY = /UNIQUE constraint failed/;

// SQLSTATE classes: bad data, a constraint, a trigger's refusal (two), a value too large to index.
const BAD_VALUE_STATE = /^(22|23|45|P0|54)\w{3}$/;

type DriverErrorKind =
  'conflict' | 'missing-schema' | 'duplicate-key' | 'read-only' | 'access-denied' | 'bad-value';

const CODES: [DriverErrorKind, unknown[]][] = [
  // The statement was rolled back, and can be retried.
  ['conflict', [POSTGRES.serializationFailure, POSTGRES.deadlockDetected, MYSQL.lockDeadlock]],
  [
    'missing-schema',
    [POSTGRES.undefinedTable, POSTGRES.undefinedColumn, MYSQL.noSuchTable, MYSQL.unknownColumn],
  ],
  ['duplicate-key', [POSTGRES.uniqueViolation, MYSQL.duplicateEntry]],
  [
    'read-only',
    [
      POSTGRES.readOnlyTransaction,
      MYSQL.optionPreventsStatement,
      MYSQL.readOnlyTransaction,
      MYSQL.readOnlyMode,
    ],
  ],
  ['access-denied', [POSTGRES.insufficientPrivilege]],
  // MySQL gives these no specific SQLSTATE.
  [
    'bad-value',
    [
      MYSQL.incorrectValue,
      MYSQL.mixOfTwoCollations,
      MYSQL.mixOfThreeCollations,
      MYSQL.mixOfManyCollations,
      MYSQL.impossibleStringConversion,
      MYSQL.checkConstraintViolated,
    ],
  ],
];

/** What an error of pg, mysql2 or SQLite means, if it is one that we treat apart. */
export function classifyDriverError(error: unknown): DriverErrorKind | undefined {
  const { code, errno, sqlState, message } = Object(error) as Record<string, unknown>;
  for (const [kind, codes] of CODES) {
    if (codes.includes(code) || codes.includes(errno)) return kind;
  }
  if (SQLITE_MISSING_SCHEMA.test(String(message))) return 'missing-schema';
  if (SQLITE_DUPLICATE_KEY.test(String(message))) return 'duplicate-key';
  if (MYSQL_ACCESS_DENIED.test(String(code))) return 'access-denied';
  return BAD_VALUE_STATE.test(String(sqlState ?? code)) ? 'bad-value' : undefined;
}
