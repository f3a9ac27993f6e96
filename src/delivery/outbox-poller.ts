import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import { Purger } from '../storage/purger';
import { Leases } from './leases';

const POLL_MS = 2000;

/** The one timer of background mode: it renews leases, looks for due emails and starts the purge. */
@Injectable()
export class OutboxPoller {
  private queueDueMail: ((dueBy: number) => Promise<void>) | undefined;
  private timer: NodeJS.Timeout | undefined;
  private polling: Promise<void> | undefined;
  private lastPollAt = 0;
  private stopped = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly leases: Leases,
    private readonly purger: Purger,
  ) {}

  start(queueDueMail: (dueBy: number) => Promise<void>): void {
    if (this.stopped) return;
    this.queueDueMail = queueDueMail;
    this.lastPollAt = this.settings.clock();
    this.timer = setInterval(() => void this.poll(), POLL_MS).unref();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    await this.polling;
  }

  /** Never rejects, and never runs twice at once. */
  poll(): Promise<void> {
    return (this.polling ??= this.work()
      .catch(logUnexpected)
      .finally(() => (this.polling = undefined)));
  }

  private async work(): Promise<void> {
    // This also records sent emails. It comes first, so that none of them is found due and sent again.
    await this.leases.renew();
    // Take only what was already due at the last successful poll. After an outage or a jump of the
    // clock, that gives live processes one poll in which to renew their leases.
    const now = this.settings.clock();
    await this.queueDueMail?.(this.lastPollAt);
    this.lastPollAt = now;
    void this.purger.purgeIfDue(Infinity);
  }
}
