import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { OutageLog } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import { networkOf, type Requester } from '../rules/client';

// The lowest number goes first.
const TRUSTED_PRIORITY = 0;
const RETRY_PRIORITY = 1;
const LAST_NETWORK_PRIORITY = 32;
const NOTIFICATION_RETRY_PRIORITY = LAST_NETWORK_PRIORITY + 1;

/** Each lane has a capacity of its own, which a flood in another lane cannot fill. */
type Lane = 'ordinary' | 'trusted' | 'securityNotice' | 'notificationRetry';

/** Who asks for an email, or else its lane. A retry from the database has no client. */
export type QueueRequester =
  | (Pick<Requester, 'trusted'> & Partial<Requester>)
  | { lane: 'securityNotice' | 'notificationRetry'; client?: undefined };

/** Capacity for one email. */
export interface Slot {
  /** Runs the task when its turn comes, and then frees the slot. `waited` is false if that was at once. */
  run<T>(task: (waited: boolean) => Promise<T>): Promise<T>;
  /** Frees a slot that was not used. After `run` it does nothing. */
  release(): void;
}

/**
 * Bounds the emails that a process holds (`maxPending`) and sends at once (`concurrency`). Trusted
 * emails and security notices go first; then each network's first, then each network's second, and so on;
 * and retries of notifications last. Emails of equal priority go in order of arrival. So a flood from a
 * few networks mostly waits behind itself.
 */
@Injectable()
export class SendQueue {
  private readonly reserved: Record<Lane, number> = {
    ordinary: 0,
    trusted: 0,
    securityNotice: 0,
    notificationRetry: 0,
  };
  private running = 0;
  private readonly waiting = Array.from(
    { length: NOTIFICATION_RETRY_PRIORITY + 1 },
    (): (() => void)[] => [],
  );
  private readonly tasksByNetwork = new Map<string | undefined, number>();
  private readonly onIdle: (() => void)[] = [];
  private readonly overload = new OutageLog();

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  hasCapacity(requester: QueueRequester): boolean {
    const lane = laneOf(requester);
    // Whoever has taken over an account could otherwise stop its notice with those of other accounts.
    return lane === 'securityNotice' || this.reserved[lane] < this.settings.delivery.maxPending;
  }

  /** Throws `mail_unavailable` if the queue is full. */
  reserve(requester: QueueRequester): Slot {
    if (!this.hasCapacity(requester)) {
      this.overload.report(
        'Requests are being refused: the send queue has reached delivery.maxPending.',
      );
      throw new EmailVerificationException('mail_unavailable');
    }
    const lane = laneOf(requester);
    this.reserved[lane]++;
    let unused = true;
    return {
      run: (task) => {
        unused = false;
        return this.run(requester, task).finally(() => this.reserved[lane]--);
      },
      release: () => {
        if (unused) this.reserved[lane]--;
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
    requester: QueueRequester,
    task: (waited: boolean) => Promise<T>,
  ): Promise<T> {
    const network = requester.client && networkOf(requester.client);
    const priority = priorityOf(requester, this.countTasks(network, 1));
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

function laneOf(requester: QueueRequester): Lane {
  if ('lane' in requester) return requester.lane;
  return requester.trusted ? 'trusted' : 'ordinary';
}

/** `position` is 1 for a network's first email in the queue. */
function priorityOf(requester: QueueRequester, position: number): number {
  const lane = laneOf(requester);
  if (lane === 'notificationRetry') return NOTIFICATION_RETRY_PRIORITY;
  if (lane !== 'ordinary') return TRUSTED_PRIORITY;
  return requester.client ? Math.min(position, LAST_NETWORK_PRIORITY) : RETRY_PRIORITY;
}
