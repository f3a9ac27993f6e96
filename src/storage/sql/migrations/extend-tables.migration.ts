import {
  TableColumn,
  TableIndex,
  type MigrationInterface,
  type QueryRunner,
  type TableColumnOptions,
} from 'typeorm';

interface Additions {
  entity: string;
  name: string;
  /** By the entity's property; a column's own name is that in snake case. */
  columns: Record<string, Omit<TableColumnOptions, 'name'>>;
  indexed: string[];
}

// Written out, and sharing no code with the first migration, so that neither step can change the other.
const ADDITIONS: Additions[] = [
  {
    entity: 'EmailVerificationChallenge',
    name: 'email_verification_challenge',
    columns: {
      trusted: { type: 'boolean' },
      notice: { type: 'varchar', length: '16' },
      context: { type: 'text', charset: 'utf8mb4' },
      idempotencyDigest: { type: 'varchar', length: '64' },
      hookBeats: { type: 'int' },
    },
    indexed: ['email', 'userId'],
  },
  {
    entity: 'EmailVerificationMailbox',
    name: 'email_verification_mailbox',
    columns: { guessLog: { type: 'text' } },
    indexed: [],
  },
];

/** Adds only nullable columns and indexes, so that processes of the release before keep working. */
export class ExtendEmailVerificationTables1797742800000 implements MigrationInterface {
  readonly name: string = 'ExtendEmailVerificationTables1797742800000';

  async up(queryRunner: QueryRunner): Promise<void> {
    for (const additions of ADDITIONS) {
      const { path, columns, indices } = resolve(additions, queryRunner);
      // `synchronize` may have added them, and MySQL keeps what an interrupted run has done.
      const table = await queryRunner.getTable(path);
      const missing = columns.filter(({ name }) => !table?.findColumnByName(name));
      const unbuilt = indices.filter(
        ({ name }) => !table?.indices.some((index) => index.name === name),
      );
      if (missing.length > 0) await queryRunner.addColumns(path, missing);
      for (const index of unbuilt) await queryRunner.createIndex(path, index);
    }
  }

  async down(queryRunner: QueryRunner): Promise<void> {
    for (const additions of ADDITIONS) {
      const { path, columns, indices } = resolve(additions, queryRunner);
      for (const index of indices) await queryRunner.dropIndex(path, index);
      for (const { name } of columns) await queryRunner.dropColumn(path, name);
    }
  }
}

/** The additions under the host's prefix, schema and naming strategy. */
function resolve(
  { entity, name, columns, indexed }: Additions,
  { connection: { driver, namingStrategy, options } }: QueryRunner,
): { path: string; columns: TableColumn[]; indices: TableIndex[] } {
  const unprefixed = namingStrategy.tableName(entity, name);
  const { entityPrefix, schema } = options as { entityPrefix?: string; schema?: string };
  const table = entityPrefix
    ? namingStrategy.prefixTableName(entityPrefix, unprefixed)
    : unprefixed;
  const nameOf = (property: string): string =>
    namingStrategy.columnName(property, property.replace(/[A-Z]/g, '_$&').toLowerCase(), []);

  return {
    path: driver.buildTableName(table, schema),
    columns: Object.entries(columns).map(
      ([property, { type, length, charset }]) =>
        new TableColumn({
          name: nameOf(property),
          type: driver.normalizeType({ type }),
          length,
          charset: /mysql|mariadb/.test(options.type) ? charset : undefined,
          isNullable: true,
        }),
    ),
    indices: indexed.map(nameOf).map(
      (column) =>
        new TableIndex({
          name: namingStrategy.indexName(table, [column]),
          columnNames: [column],
        }),
    ),
  };
}
