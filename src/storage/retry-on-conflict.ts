import { logger } from '../common/logger';
import { StoreError } from './store.error';

// Each conflict means that another caller's write landed, so only a broken database gets this far.
const MAX_ROUNDS = 1000;

/** What a round returns when its conditional write found that another caller had written first. */
export const CONFLICT = Symbol('conflict');

/** Repeats a round of read, rule and conditional write until the write lands. */
export async function retryOnConflict<Result>(
  round: () => Promise<Result | typeof CONFLICT>,
): Promise<Result> {
  for (let count = 0; count < MAX_ROUNDS; count++) {
    const result = await round();
    if (result !== CONFLICT) return result;
  }
  logger.error(`The database is not available: a write missed ${MAX_ROUNDS} times in a row`);
  throw new StoreError('not-run');
}
