import { StoreError } from './store.error';

const MAX_BATCH_SIZE = 100;

/**
 * Batches the calls of two turns of the event loop into one statement: `run` gets all their items, and
 * each caller gets its result. An idle process's turns take microseconds, so a lone call hardly waits.
 * A busy process, whose turns are long, sends a fraction of the statements.
 */
export function batched<Item, Result>(
  run: (items: Item[]) => Promise<Result>,
): (item: Item) => Promise<Result> {
  let open: { items: Item[]; result: Promise<Result> } | undefined;
  return (item) => {
    if (!open || open.items.length >= MAX_BATCH_SIZE) {
      const items: Item[] = [];
      const result = afterTwoTurns().then(() => {
        if (open?.items === items) open = undefined;
        return run(items);
      });
      open = { items, result };
    }
    const { items, result } = open;
    items.push(item);
    return result.catch((error: unknown) => {
      // The database does not say whose value it refused. Run each alone, so that only that caller fails.
      if (items.length > 1 && StoreError.outcomeOf(error) === 'bad-value') return run([item]);
      throw error;
    });
  };
}

// The second turn adds the requests that arrived during the first. A third showed no further gain.
function afterTwoTurns(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
