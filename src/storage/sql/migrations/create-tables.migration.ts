import {
  Table,
  type DataSource,
  type MigrationInterface,
  type QueryRunner,
  type TableColumnOptions,
} from 'typeorm';

type ColumnSpec = Omit<TableColumnOptions, 'name'>;

interface TableSpec {
  entity: string;
  name: string;
  /** By the entity's property; a column's own name is that in snake case. */
  columns: Record<string, ColumnSpec>;
  indexed: string[];
}

const varchar = (length: number): ColumnSpec => ({ type: 'varchar', length: String(length) });
const unicode = (length: number): ColumnSpec => ({ ...varchar(length), charset: 'utf8mb4' });
const nullable = (column: ColumnSpec): ColumnSpec => ({ ...column, isNullable: true });
const ID: ColumnSpec = { ...varchar(64), isPrimary: true };
const INT: ColumnSpec = { type: 'int' };
const INSTANT: ColumnSpec = { type: 'bigint' };
const BOOLEAN: ColumnSpec = { type: 'boolean' };
const TEXT: ColumnSpec = { type: 'text' };

// Written out, not read from the entities, so that this step stays the same when they change.
const TABLES: TableSpec[] = [
  {
    entity: 'EmailVerificationChallenge',
    name: 'email_verification_challenge',
    columns: {
      id: ID,
      version: INT,
      email: unicode(254),
      purpose: varchar(64),
      userId: nullable(unicode(255)),
      locale: varchar(35),
      reference: varchar(16),
      decoy: BOOLEAN,
      otpLength: INT,
      status: varchar(16),
      attemptsRemaining: INT,
      resendsRemaining: INT,
      mails: TEXT,
      tokenExpiresAt: INSTANT,
      delivery: varchar(16),
      deliveryTries: INT,
      deliveryLease: nullable(varchar(36)),
      deliveryDueAt: nullable(INSTANT),
      verifiedAt: nullable(INSTANT),
      proofDigest: nullable(varchar(64)),
      proofExpiresAt: nullable(INSTANT),
      proofUsed: BOOLEAN,
      purgeAt: INSTANT,
    },
    indexed: ['deliveryDueAt', 'purgeAt'],
  },
  {
    entity: 'EmailVerificationMailbox',
    name: 'email_verification_mailbox',
    columns: {
      id: ID,
      revision: varchar(36),
      sends: TEXT,
      wrongGuesses: INT,
      lastWrongGuessAt: nullable(INSTANT),
      purgeAt: INSTANT,
    },
    indexed: ['purgeAt'],
  },
];

/** Creates both tables, under the host's prefix, schema and naming strategy. */
export class CreateEmailVerificationTables1797724800000 implements MigrationInterface {
  readonly name: string = 'CreateEmailVerificationTables1797724800000';

  async up(queryRunner: QueryRunner): Promise<void> {
    // A host that began with `synchronize` has the tables already.
    for (const spec of TABLES) {
      await queryRunner.createTable(toTable(spec, queryRunner.connection), true);
    }
  }

  async down(queryRunner: QueryRunner): Promise<void> {
    for (const spec of TABLES) {
      await queryRunner.dropTable(toTable(spec, queryRunner.connection).name, true);
    }
  }
}

function toTable(spec: TableSpec, { driver, namingStrategy, options }: DataSource): Table {
  const bareName = namingStrategy.tableName(spec.entity, spec.name);
  const tableName = options.entityPrefix
    ? namingStrategy.prefixTableName(options.entityPrefix, bareName)
    : bareName;
  const name = driver.buildTableName(tableName, 'schema' in options ? options.schema : undefined);
  const columnName = (property: string): string =>
    namingStrategy.columnName(property, property.replace(/[A-Z]/g, '_$&').toLowerCase(), []);

  return new Table({
    name,
    columns: Object.entries(spec.columns).map(([property, column]) => ({
      ...column,
      name: columnName(property),
      // A MySQL database may default to latin1. PostgreSQL has no such clause.
      charset: /mysql|mariadb/.test(options.type) ? column.charset : undefined,
      type: driver.normalizeType({ type: column.type }),
    })),
    indices: spec.indexed.map(columnName).map((column) => ({
      name: namingStrategy.indexName(tableName, [column]),
      columnNames: [column],
    })),
  });
}
