import type { Driver, EntityManager, EntityMetadata } from 'typeorm';
import type { Database } from './database';

type Key<Row> = keyof Row & string;

/** Conditions that must all hold. */
export type Where<Row> = { [K in Key<Row>]?: NonNullable<Row[K]> | Condition };

/** Conditions that name the rows by their ids. */
export type WhereId<Row> = Where<Row> & { id: string | Condition };

/** Values to write. */
export type Changes<Row> = { [K in Key<Row>]?: Row[K] | typeof INCREMENT };

/** One row's part of `updateEach`: values to write, and values that the row must have. */
export interface RowUpdate<Row> {
  changes: Partial<Row>;
  condition: Partial<Row> & { id: string };
}

export const INCREMENT = Symbol('increment');

class Condition {
  constructor(
    readonly operator: 'IN' | '<=' | '>=',
    readonly values: readonly unknown[],
  ) {}
}

export const anyOf = (values: readonly unknown[]): Condition => new Condition('IN', values);
export const atLeast = (value: number): Condition => new Condition('>=', [value]);
export const atMost = (value: number): Condition => new Condition('<=', [value]);

interface Column {
  sql: string;
  metadata: EntityMetadata['columns'][number];
}

/**
 * Single, parameterised statements on one entity's table. Names and value conversions are TypeORM's,
 * so the app's prefix, schema and naming strategy hold. Its query builder is not used: that does
 * not portably say whether an insert happened, and in 0.3 drops a condition that is `undefined`.
 */
export class EntityTable<Row extends object> {
  private readonly driver: Driver;
  private readonly isMysql: boolean;
  private readonly name: string;
  private readonly columns = new Map<string, Column>();
  private readonly allKeys: Key<Row>[];

  constructor(
    private readonly database: Database,
    entity: new () => Row,
  ) {
    const { tablePath, columns } = database.metadataOf(entity);
    const quote = (name: string): string => this.driver.escape(name);
    this.driver = database.dataSource.driver;
    this.isMysql = /mysql|mariadb/.test(this.driver.options.type);
    this.name = tablePath.split('.').map(quote).join('.');
    for (const metadata of columns) {
      this.columns.set(metadata.propertyName, { metadata, sql: quote(metadata.databaseName) });
    }
    this.allKeys = [...this.columns.keys()] as Key<Row>[];
  }

  find(
    where: Where<Row>,
    { limit, manager }: { limit?: number; manager?: EntityManager } = {},
  ): Promise<Row[]> {
    // Named columns, as a star would change its meaning when a later migration adds one.
    return this.select(this.allKeys, where, limit ? ` LIMIT ${limit}` : '', manager);
  }

  /** Up to `limit` rows whose indexed timestamp has come, the oldest first. */
  findDue<K extends Key<Row>>(
    keys: readonly K[],
    timestamp: Key<Row>,
    by: number,
    limit: number,
    filter?: Where<Row>,
  ): Promise<Pick<Row, K>[]> {
    const where = { ...filter, [timestamp]: atMost(by) } as Where<Row>;
    return this.select(keys, where, ` ORDER BY ${this.column(timestamp).sql} LIMIT ${limit}`);
  }

  async insert(rows: Row[]): Promise<void> {
    const parameters: unknown[] = [];
    await this.database.run(`INSERT ${this.into(rows, parameters)}`, parameters);
  }

  /** The number of rows inserted: those whose key is taken are passed over. */
  async insertIfAbsent(rows: Row[]): Promise<number> {
    const parameters: unknown[] = [];
    const into = this.into(rows, parameters);
    const sql = this.isMysql ? `INSERT IGNORE ${into}` : `INSERT ${into} ON CONFLICT DO NOTHING`;
    return (await this.database.run(sql, parameters)).affected ?? 0;
  }

  /** The number of rows that matched. */
  async update(
    changes: Changes<Row>,
    where: WhereId<Row>,
    manager?: EntityManager,
  ): Promise<number> {
    const parameters: unknown[] = [];
    const assignments = Object.entries(changes).map(([key, value]) => {
      const column = this.column(key).sql;
      return `${column} = ${value === INCREMENT ? `${column} + 1` : this.bind(key, value, parameters)}`;
    });
    const sql = `UPDATE ${this.byPrimaryKey()} SET ${assignments.join(', ')} WHERE ${this.conditions(where, parameters)}`;
    return (await this.database.run(sql, parameters, manager)).affected ?? 0;
  }

  /**
   * PostgreSQL only. Makes many conditional updates in one statement, raises `counter` with each, and
   * resolves with those that it made. It passes over a locked row, so it neither waits nor deadlocks.
   * Of two updates for one row, PostgreSQL makes and returns only one.
   */
  async updateEach(updates: RowUpdate<Row>[], counter: Key<Row>): Promise<RowUpdate<Row>[]> {
    const keys = new Set<string>([counter]);
    const given = updates.map(({ changes, condition }, at) => {
      for (const key of Object.keys(changes)) keys.add(key);
      const { id } = condition;
      return { at, id, changes: this.toRecord(changes), expected: this.toRecord(condition) };
    });
    const values = [...keys].map((key) =>
      key === counter ? `stored.${this.column(key).sql} + 1` : `changed.${this.column(key).sql}`,
    );
    const id = this.column('id').sql;
    // `jsonb_populate_record` keeps a row's own value in a column that only other rows change.
    const sql = `UPDATE ${this.name} stored
      SET (${this.list([...keys])}) = (SELECT ${values.join(', ')} FROM jsonb_populate_record(stored, given.changes) changed)
      FROM jsonb_to_recordset($1) given (at int, id text, changes jsonb, expected jsonb)
      WHERE stored.${id} = given.id AND to_jsonb(stored) @> given.expected
        AND stored.${id} = ANY(ARRAY(SELECT ${id} FROM ${this.name} WHERE ${id} = ANY($2) FOR UPDATE SKIP LOCKED))
      RETURNING given.at`;
    const ids = given.map((update) => update.id);
    const { records } = await this.database.run(sql, [JSON.stringify(given), ids]);
    return records.flatMap(({ at }: { at: unknown }) => updates[Number(at)] ?? []);
  }

  /** The number of rows deleted. On MySQL, ids with no other condition may scan the table despite the hint. */
  async delete(where: WhereId<Row>): Promise<number> {
    const parameters: unknown[] = [];
    // MySQL takes an index hint only in the form of DELETE that names its target.
    const verb = this.isMysql ? `DELETE ${this.name}` : 'DELETE';
    const sql = `${verb} FROM ${this.byPrimaryKey()} WHERE ${this.conditions(where, parameters)}`;
    return (await this.database.run(sql, parameters)).affected ?? 0;
  }

  /** These statements match no row, but fail on a read-only node, a missing column or a missing right. */
  async probe(): Promise<void> {
    const { database, name } = this;
    const [all, id] = [this.list(this.allKeys), this.column('id').sql];
    await database.run(`INSERT INTO ${name} (${all}) SELECT ${all} FROM ${name} WHERE 1 = 0`, []);
    await database.run(`UPDATE ${name} SET ${id} = ${id} WHERE 1 = 0`, []);
    await database.run(`DELETE FROM ${name} WHERE 1 = 0`, []);
  }

  private async select<Result>(
    keys: readonly string[],
    where: Where<Row>,
    order: string,
    manager?: EntityManager,
  ): Promise<Result[]> {
    const parameters: unknown[] = [];
    const sql = `SELECT ${this.list(keys)} FROM ${this.name} WHERE ${this.conditions(where, parameters)}${order}`;
    const { records } = await this.database.run(sql, parameters, manager);
    return records.map((record: Record<string, unknown>) => {
      const row: Record<string, unknown> = {};
      for (const key of keys) {
        const { metadata } = this.column(key);
        row[key] = this.driver.prepareHydratedValue(record[metadata.databaseName], metadata);
      }
      return row as Result;
    });
  }

  /**
   * The table, for a write. InnoDB locks each row that a write reads, and the optimiser scans a table when
   * the ids are much of it. Such a scan would wait for any row that the app's transaction holds.
   */
  private byPrimaryKey(): string {
    return this.isMysql ? `${this.name} FORCE INDEX (PRIMARY)` : this.name;
  }

  private into(rows: Row[], parameters: unknown[]): string {
    const tuples = rows.map((row) =>
      this.allKeys.map((key) => this.bind(key, row[key], parameters)).join(', '),
    );
    return `INTO ${this.name} (${this.list(this.allKeys)}) VALUES (${tuples.join('), (')})`;
  }

  private toRecord(row: Partial<Row>): Record<string, unknown> {
    const record: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(row)) {
      const { metadata } = this.column(key);
      // JSON would drop `undefined`, and a condition with it.
      record[metadata.databaseName] = this.driver.preparePersistentValue(value, metadata) ?? null;
    }
    return record;
  }

  private conditions(where: Where<Row>, parameters: unknown[]): string {
    const tests = Object.entries(where).map(([key, test]) => {
      const column = this.column(key).sql;
      const bind = (value: unknown): string => this.bind(key, value, parameters);
      if (!(test instanceof Condition)) return `${column} = ${bind(test)}`;
      return `${column} ${test.operator} (${test.values.map(bind).join(', ')})`;
    });
    return tests.join(' AND ');
  }

  private bind(key: string, value: unknown, parameters: unknown[]): string {
    parameters.push(this.driver.preparePersistentValue(value, this.column(key).metadata));
    return this.driver.createParameter(key, parameters.length - 1);
  }

  private list(keys: readonly string[]): string {
    return keys.map((key) => this.column(key).sql).join(', ');
  }

  private column(key: string): Column {
    const column = this.columns.get(key);
    if (!column) throw new Error(`${this.name} has no column for ${key}.`);
    return column;
  }
}
