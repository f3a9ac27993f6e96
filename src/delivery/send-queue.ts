import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { OutageLog } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import { networkOf, type Requester } from '../rules/client';

// The lowest number goes first.
const TRUSTED_PRIORITY = 0;
const RETRY_PRIORITY = 1;
const LOWEST_PRIORITY = 32;

/** A retry from the database has no client. */
type QueueRequester = Pick<Requester, 'trusted'> & Partial<Requester>;

/** Capacity for one email. */
export interface Slot {
  /** Runs the task when its turn comes, and then frees the slot. `waited` is false if that was at once. */
  run<T>(task: (waited: boolean) => Promise<T>): Promise<T>;
  /** Frees a slot that was not used. After `run` it does nothing. */
  release(): void;
}

/**
 * Bounds the emails that a process holds (`maxPending`) and sends at once (`concurrency`). Trusted
 * emails go first; then each network's first, then each network's second, and so on. Emails of equal
 * priority go in order of arrival. So a flood from a few networks mostly waits behind itself.
 */
@Injectable()
export class SendQueue {
  // Trusted emails have their own capacity, which no flood can fill.
  private readonly reserved = { trusted: 0, ordinary: 0 };
  private running = 0;
  private readonly waiting = Array.from({ length: LOWEST_PRIORITY + 1 }, (): (() => void)[] => []);
  private readonly tasksByNetwork = new Map<string | undefined, number>();
  private readonly onIdle: (() => void)[] = [];
  private readonly overload = new OutageLog();

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  hasCapacity({ trusted }: QueueRequester): boolean {
    return this.reserved[trusted ? 'trusted' : 'ordinary'] < this.settings.delivery.maxPending;
  }

  /** Throws `mail_unavailable` if the queue is full. */
  reserve(requester: QueueRequester): Slot {
    if (!this.hasCapacity(requester)) {
      this.overload.report(
        'Requests are being refused: the send queue has reached delivery.maxPending.',
      );
      throw new EmailVerificationException('mail_unavailable');
    }
    const kind = requester.trusted ? 'trusted' : 'ordinary';
    this.reserved[kind]++;
    let unused = true;
    return {
      run: (task) => {
        unused = false;
        return this.run(requester, task).finally(() => this.reserved[kind]--);
      },
      release: () => {
        if (unused) this.reserved[kind]--;
        unused = false;
      },
    };
  }

  /** Whether a task runs or waits. */
  get isBusy(): boolean {
    return this.running > 0;
  }

  /** Resolves when no task runs or waits. */
  async idle(): Promise<void> {
    if (this.isBusy) await new Promise<void>((resolve) => this.onIdle.push(resolve));
  }

  private async run<T>(
    { client, trusted }: QueueRequester,
    task: (waited: boolean) => Promise<T>,
  ): Promise<T> {
    const network = client && networkOf(client);
    const position = Math.min(this.countTasks(network, 1), LOWEST_PRIORITY);
    const priority = trusted ? TRUSTED_PRIORITY : client ? position : RETRY_PRIORITY;
    const waited = this.running >= this.settings.delivery.concurrency;
    if (waited) await new Promise<void>((resolve) => this.waiting[priority]?.push(resolve));
    else this.running++;
    try {
      return await task(waited);
    } finally {
      this.countTasks(network, -1);
      this.startNext();
    }
  }

  private countTasks(network: string | undefined, change: number): number {
    const tasks = (this.tasksByNetwork.get(network) ?? 0) + change;
    if (tasks > 0) this.tasksByNetwork.set(network, tasks);
    else this.tasksByNetwork.delete(network);
    return tasks;
  }

  private startNext(): void {
    const next = this.waiting.find((tasks) => tasks.length > 0)?.shift();
    if (next) next();
    else if (--this.running === 0) this.onIdle.splice(0).forEach((resolve) => resolve());
  }
}
