import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/log-unexpected';
import { SETTINGS, type Settings } from '../options/settings';
import { Purger } from '../storage/purger';
import { BackgroundDelivery } from './background.delivery';
import { Delivery } from './delivery';
import { Leases } from './leases';

const BEAT_MS = 2000;

/** The one timer of background mode: it renews leases, looks for due mail and starts the purge. */
@Injectable()
export class OutboxPoller {
  private timer: NodeJS.Timeout | undefined;
  private beating: Promise<void> | undefined;
  private previousBeatAt = 0;
  private stopped = false;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly dispatcher: Delivery,
    private readonly leases: Leases,
    private readonly purger: Purger,
  ) {}

  /** May be called again and again. */
  start(): void {
    if (this.timer || this.stopped || this.settings.delivery.mode !== 'background') return;
    this.previousBeatAt = this.settings.clock();
    this.timer = setInterval(() => void this.poll(), BEAT_MS).unref();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    await this.beating;
  }

  /** Never rejects, and never runs twice at once. */
  poll(): Promise<void> {
    return (this.beating ??= this.work()
      .catch(logUnexpected)
      .finally(() => (this.beating = undefined)));
  }

  private async work(): Promise<void> {
    // Before due mail is sought, so that a mail whose acceptance is unrecorded is not sent again.
    await this.leases.renew();
    // Mail must have been due since the last good beat. After a jump of the clock or an outage of the
    // database, live processes thus get to renew their leases first.
    const now = this.settings.clock();
    if (this.dispatcher instanceof BackgroundDelivery) {
      await this.dispatcher.queueDueMail(this.previousBeatAt);
    }
    this.previousBeatAt = now;
    void this.purger.purgeIfDue(Infinity);
  }
}
