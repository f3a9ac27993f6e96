import { withDeadline } from '../common/deadline';
import { describeError, OutageLog } from '../common/logger';
import { adviceFor } from './connection-errors';
import { StoreError, type WriteOutcome } from './store.error';

const CHECK_DEADLINE_MS = 8000;

/** Logs why a store failed, and makes the error that callers get. That error never shows the cause. */
export class StoreFailures {
  private readonly log = new OutageLog();
  private readonly problems = new WeakMap<object, string>();

  report(outcome: WriteOutcome, problem: string, message?: string): StoreError {
    this.log.report(problem);
    const error = new StoreError(outcome, message);
    this.problems.set(error, problem);
    return error;
  }

  unavailable(cause: unknown, outcome: WriteOutcome = 'not-run'): StoreError {
    return this.report(outcome, describeOutage(cause));
  }

  /** Runs a health check. Resolves with the problem that made it fail, if it did. */
  check(probe: Promise<unknown>): Promise<string | undefined> {
    return withDeadline(probe, CHECK_DEADLINE_MS).then(
      () => undefined,
      (error: object) => this.problems.get(error) ?? describeOutage(error),
    );
  }
}

function describeOutage(cause: unknown): string {
  const advice = adviceFor(cause);
  return `The database is not available: ${describeError(cause).replace(/\.$/, '')}${advice ? `. ${advice}.` : ''}`;
}
