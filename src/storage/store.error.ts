import { EmailVerificationException } from '../common/email-verification.exception';

/**
 * What became of a statement that failed. Only with `unknown` may it have taken effect, or yet do so.
 * `bad-value` and `duplicate-key` are the fault of one row, not of the database.
 */
export type Fate = 'unknown' | 'not-run' | 'bad-value' | 'duplicate-key';

/** `store_unavailable`, with what our own code needs to know. The driver's error stays behind: it holds values. */
export class StoreError extends EmailVerificationException {
  readonly #fate: Fate;

  constructor(fate: Fate, message?: string) {
    super('store_unavailable', { message });
    this.#fate = fate;
  }

  static fateOf(error: unknown): Fate | undefined {
    return error instanceof StoreError ? error.#fate : undefined;
  }
}

/** Whether the write that failed with `error` is known to have changed nothing. */
export function changedNothing(error: unknown): boolean {
  return error instanceof EmailVerificationException && StoreError.fateOf(error) !== 'unknown';
}
