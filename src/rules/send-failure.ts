/** Why a send attempt failed, and what follows from it. */
export interface SendFailure {
  /**
   * - `recipient`: this address.
   * - `host`: the app's set-up, such as its sender or its template.
   * - `server`: an outage. Decoys copy it, so no choice of address may be able to cause it.
   * - `unknown`: the error does not say.
   */
  blame: 'recipient' | 'host' | 'server' | 'unknown';
  /** Whether another attempt may succeed. */
  retry: boolean;
  /** False only when the email is known not to have been accepted. */
  mayHaveArrived: boolean;
  /** Safe to log. */
  cause: string;
}

/** A failure without its message. */
export type FailureKind = Omit<SendFailure, 'cause'>;

/** The failure of an attempt that is known to have delivered nothing. */
export function refused(blame: SendFailure['blame'], retry: boolean): FailureKind {
  return { blame, retry, mayHaveArrived: false };
}
