import { LONGEST_RETRY_MS } from '../rules/retry-rules';
import { SECOND } from '../rules/time';

export const POLL_MS = 2 * SECOND;
const IDLE_POLL_MS = 20 * SECOND;
// Longer than a code's back-off, so that a process never slows down while a retry of its own is waiting.
const IDLE_AFTER_MS = 2 * LONGEST_RETRY_MS;

/** Says which ticks of the timer poll: all of them, until the process has had no email for a while. */
export class PollSchedule {
  private ticksSinceWork = 0;

  get isIdle(): boolean {
    return this.ticksSinceWork * POLL_MS > IDLE_AFTER_MS;
  }

  noteWork(): void {
    this.ticksSinceWork = 0;
  }

  /** Call it every `POLL_MS`. Returns whether to poll now. */
  tick(): boolean {
    this.ticksSinceWork++;
    return !this.isIdle || (this.ticksSinceWork * POLL_MS) % IDLE_POLL_MS === 0;
  }
}
