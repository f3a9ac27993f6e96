/** What a failed try means. */
export interface Verdict {
  /**
   * - `recipient`: this address.
   * - `host`: the app's set-up, such as its sender or its template.
   * - `server`: no mail goes at the moment. Decoys copy this, so no address must be able to cause it.
   * - `unknown`: the error does not say.
   */
  blame: 'recipient' | 'host' | 'server' | 'unknown';
  /** Whether another try may succeed. */
  retry: boolean;
  /** False only when the mail is known not to have been accepted. */
  mayHaveArrived: boolean;
}

export interface MailFailure extends Verdict {
  /** Safe to log. */
  cause: string;
}

/** The verdict on a try that is known to have delivered nothing. */
export function refused(blame: Verdict['blame'], retry: boolean): Verdict {
  return { blame, retry, mayHaveArrived: false };
}
