import { batched } from './batch';
import type { Database } from './database';
import { Condition, EntityTable, type Where } from './entity-table';

// Each lost round means that another caller won one, so only a broken database gets this far.
const MAX_ROUNDS = 1000;

/** What a round of `untilWon` returns when its conditional write missed. */
export const LOST = Symbol('lost the race');

/** What the two stores share: a table of rows that expire, changed by conditional writes. */
export abstract class Store<Row extends { id: string; purgeAt: number }> {
  private builtTable: EntityTable<Row> | undefined;

  protected constructor(
    private readonly database: Database,
    private readonly entity: new () => Row,
  ) {}

  /** Built at first use, since a host may initialise its data source after the boot. */
  protected get table(): EntityTable<Row> {
    if (!this.builtTable && !this.database.dataSource.hasMetadata(this.entity)) {
      throw this.database.unavailable(
        'its data source is not initialised, or lacks emailVerificationEntities',
      );
    }
    return (this.builtTable ??= new EntityTable(this.database, this.entity));
  }

  /** Makes a statement for many items callable with one, and shared by the calls that come together. */
  protected shared<Item, Result>(
    run: (items: Item[]) => Promise<Result>,
  ): (item: Item) => Promise<Result> {
    return this.database.isEmbedded ? (item) => run([item]) : batched(run);
  }

  /** Deletes those of the rows that are still expired: one may have been used again since it was found. */
  protected async deleteExpired(rows: { id: string }[], now: number): Promise<number> {
    if (rows.length === 0) return 0;
    const where = { id: Condition.anyOf(rows.map(({ id }) => id)), purgeAt: Condition.atMost(now) };
    return this.table.delete(where as Where<Row>);
  }

  /** Repeats a round of load, rule and conditional write until its write lands. */
  protected async untilWon<Result>(round: () => Promise<Result | typeof LOST>): Promise<Result> {
    for (let count = 0; count < MAX_ROUNDS; count++) {
      const result = await round();
      if (result !== LOST) return result;
    }
    throw this.database.unavailable(`a conditional write missed ${MAX_ROUNDS} times in a row`);
  }
}
