/** How long a database statement or a throttler storage call may take before we respond with 503. */
export const STORE_DEADLINE_MS = 4000;

/** The rejection of `withDeadline`. */
export class DeadlineError extends Error {}

/** Settles as `work` does, or rejects after `ms`. The work itself is not stopped. */
export function withDeadline<T>(work: Promise<T>, ms: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new DeadlineError(`no answer within ${ms} ms`)), ms);
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
