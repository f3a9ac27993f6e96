import { EmailVerificationException } from '../common/email-verification.exception';

/**
 * What became of a write that failed. With `unknown` it may have landed, or may still; otherwise it has not.
 * `bad-value` and `duplicate-key` are the fault of one row, not of the database.
 */
export type WriteOutcome = 'unknown' | 'not-run' | 'bad-value' | 'duplicate-key';

/** `store_unavailable`, with the write's outcome. It leaves out the driver's error, which holds query values. */
export class StoreError extends EmailVerificationException {
  readonly #outcome: WriteOutcome;

  constructor(outcome: WriteOutcome, message?: string) {
    super('store_unavailable', { message });
    this.#outcome = outcome;
  }

  static outcomeOf(error: unknown): WriteOutcome | undefined {
    return error instanceof StoreError ? error.#outcome : undefined;
  }
}

/** Whether the write that failed with `error` is known to have changed nothing. */
export function changedNothing(error: unknown): boolean {
  return error instanceof EmailVerificationException && StoreError.outcomeOf(error) !== 'unknown';
}
