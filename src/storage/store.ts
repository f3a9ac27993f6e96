import { batched } from './sql/batch';
import type { Database } from './sql/database';
import { Condition, EntityTable, type Where } from './sql/entity-table';

// Each lost round means that another caller won one, so only a broken database gets this far.
const MAX_ROUNDS = 1000;

/** What a round of `retryOnConflict` returns when its conditional write missed. */
export const CONFLICT = Symbol('lost the race');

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

  /** Deletes the first `limit` expired rows. `more` says that others may be left. */
  purgeBatch(now: number, limit: number): Promise<{ deleted: number; more: boolean }> {
    return this.retryOnConflict(async () => {
      const expired = await this.findExpired(now, limit);
      if (expired.length === 0) return { deleted: 0, more: false };
      // The time is tested again, since a row may have been used since it was found.
      const where = {
        id: Condition.anyOf(expired.map(({ id }) => id)),
        purgeAt: Condition.atMost(now),
      };
      const deleted = await this.table.delete(where as Where<Row>);
      return deleted === 0 ? CONFLICT : { deleted, more: expired.length === limit };
    });
  }

  protected findExpired(now: number, limit: number): Promise<{ id: string }[]> {
    return this.table.findDue(['id'], 'purgeAt', now, limit);
  }

  /** Repeats a round of load, rule and conditional write until its write lands. */
  protected async retryOnConflict<Result>(
    round: () => Promise<Result | typeof CONFLICT>,
  ): Promise<Result> {
    for (let count = 0; count < MAX_ROUNDS; count++) {
      const result = await round();
      if (result !== CONFLICT) return result;
    }
    throw this.database.unavailable(`a conditional write missed ${MAX_ROUNDS} times in a row`);
  }
}
