import type { Driver, EntityManager, EntityMetadata } from 'typeorm';
import type { Database } from './database';

type Key<Row> = keyof Row & string;

/** Conditions that must all hold. */
export type Where<Row> = { [K in Key<Row>]?: NonNullable<Row[K]> | Condition };

/** Values to write. */
export type Changes<Row> = { [K in Key<Row>]?: Row[K] | typeof INCREMENT };

export const INCREMENT = Symbol('increment');

export class Condition {
  private constructor(
    readonly operator: 'IN' | '<=',
    readonly values: readonly unknown[],
  ) {}

  static anyOf(values: readonly unknown[]): Condition {
    return new Condition('IN', values);
  }

  static atMost(value: number): Condition {
    return new Condition('<=', [value]);
  }
}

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
  private readonly name: string;
  private readonly columns: Map<string, Column>;
  private readonly allKeys: Key<Row>[];

  constructor(
    private readonly database: Database,
    entity: new () => Row,
  ) {
    if (!database.dataSource.hasMetadata(entity)) {
      throw database.unavailable(
        'its data source is not initialised, or lacks emailVerificationEntities',
      );
    }
    const { tablePath, columns } = database.dataSource.getMetadata(entity);
    this.driver = database.dataSource.driver;
    this.name = tablePath
      .split('.')
      .map((part) => this.driver.escape(part))
      .join('.');
    this.columns = new Map(
      columns.map((metadata) => [
        metadata.propertyName,
        { metadata, sql: this.driver.escape(metadata.databaseName) },
      ]),
    );
    this.allKeys = [...this.columns.keys()] as Key<Row>[];
  }

  async find(where: Where<Row>, manager?: EntityManager): Promise<Row[]> {
    const parameters: unknown[] = [];
    // Named columns, as a star would change its meaning when a later migration adds one.
    const sql = `SELECT ${this.list(this.allKeys)} FROM ${this.name} WHERE ${this.conditions(where, parameters)}`;
    return this.hydrate((await this.database.run(sql, parameters, manager)).records, this.allKeys);
  }

  /** Up to `limit` rows whose indexed timestamp has come, the oldest first. */
  async findDue<K extends Key<Row>>(
    keys: K[],
    timestamp: Key<Row>,
    by: number,
    limit: number,
  ): Promise<Pick<Row, K>[]> {
    const parameters: unknown[] = [];
    const column = this.column(timestamp).sql;
    const sql = `SELECT ${this.list(keys)} FROM ${this.name} WHERE ${column} <= ${this.bind(timestamp, by, parameters)} ORDER BY ${column} LIMIT ${limit}`;
    return this.hydrate((await this.database.run(sql, parameters)).records, keys);
  }

  async insert(rows: Row[]): Promise<void> {
    const parameters: unknown[] = [];
    await this.database.run(`INSERT ${this.into(rows, parameters)}`, parameters);
  }

  /** The number of rows inserted: those whose key is taken are passed over. */
  insertIfAbsent(rows: Row[]): Promise<number> {
    const parameters: unknown[] = [];
    const into = this.into(rows, parameters);
    const isMysql = /mysql|mariadb/.test(this.driver.options.type);
    return this.write(
      isMysql ? `INSERT IGNORE ${into}` : `INSERT ${into} ON CONFLICT DO NOTHING`,
      parameters,
    );
  }

  /** The number of rows that matched. */
  update(changes: Changes<Row>, where: Where<Row>, manager?: EntityManager): Promise<number> {
    const parameters: unknown[] = [];
    const assignments = Object.entries(changes).map(([key, value]) => {
      const column = this.column(key).sql;
      return `${column} = ${value === INCREMENT ? `${column} + 1` : this.bind(key, value, parameters)}`;
    });
    return this.write(
      `UPDATE ${this.name} SET ${assignments.join(', ')} WHERE ${this.conditions(where, parameters)}`,
      parameters,
      manager,
    );
  }

  /** The number of rows deleted. */
  delete(where: Where<Row>): Promise<number> {
    const parameters: unknown[] = [];
    return this.write(
      `DELETE FROM ${this.name} WHERE ${this.conditions(where, parameters)}`,
      parameters,
    );
  }

  private async write(
    sql: string,
    parameters: unknown[],
    manager?: EntityManager,
  ): Promise<number> {
    return (await this.database.run(sql, parameters, manager)).affected ?? 0;
  }

  private into(rows: Row[], parameters: unknown[]): string {
    const tuples = rows.map((row) =>
      this.allKeys.map((key) => this.bind(key, row[key], parameters)).join(', '),
    );
    return `INTO ${this.name} (${this.list(this.allKeys)}) VALUES (${tuples.join('), (')})`;
  }

  private conditions(where: Where<Row>, parameters: unknown[]): string {
    return Object.entries(where)
      .map(([key, test]) => {
        const column = this.column(key).sql;
        if (!(test instanceof Condition)) return `${column} = ${this.bind(key, test, parameters)}`;
        return `${column} ${test.operator} (${test.values.map((value) => this.bind(key, value, parameters)).join(', ')})`;
      })
      .join(' AND ');
  }

  private bind(key: string, value: unknown, parameters: unknown[]): string {
    parameters.push(this.driver.preparePersistentValue(value, this.column(key).metadata));
    return this.driver.createParameter(key, parameters.length - 1);
  }

  private hydrate<Result>(records: Record<string, unknown>[], keys: string[]): Result[] {
    return records.map((record) => {
      const row: Record<string, unknown> = {};
      for (const key of keys) {
        const { metadata } = this.column(key);
        row[key] = this.driver.prepareHydratedValue(record[metadata.databaseName], metadata);
      }
      return row as Result;
    });
  }

  private list(keys: string[]): string {
    return keys.map((key) => this.column(key).sql).join(', ');
  }

  private column(key: string): Column {
    const column = this.columns.get(key);
    if (!column) throw new Error(`${this.name} has no column for ${key}.`);
    return column;
  }
}
