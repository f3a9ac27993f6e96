const TRUSTED_RANK = 0;
const LAST_RANK = 32;

/** Whose mail it is. */
export interface Sender {
  trusted: boolean;
  /** The client's widest network. A retry has none. */
  subscriber?: string;
}

/**
 * Runs at most `capacity` tasks at once. Of those that wait, trusted ones go first; then each
 * subscriber's first, then each one's second, and so on. So a flood mostly waits behind itself.
 */
export class SendQueue {
  private running = 0;
  private readonly ranks: (() => void)[][] = Array.from({ length: LAST_RANK + 1 }, () => []);
  private readonly tasksOf = new Map<string | undefined, number>();
  private readonly onIdle: (() => void)[] = [];
  private takesNewest = false;

  constructor(private readonly capacity: number) {}

  async run<T>({ trusted, subscriber }: Sender, task: (waited: boolean) => Promise<T>): Promise<T> {
    const place = this.count(subscriber, 1);
    const waited = this.running >= this.capacity;
    if (waited) {
      const rank = trusted
        ? TRUSTED_RANK
        : Math.min(subscriber === undefined ? 1 : place, LAST_RANK);
      await new Promise<void>((resolve) => this.ranks[rank]?.push(resolve));
    } else {
      this.running++;
    }
    try {
      return await task(waited);
    } finally {
      this.count(subscriber, -1);
      this.passOn();
    }
  }

  async idle(): Promise<void> {
    if (this.running > 0) await new Promise<void>((resolve) => this.onIdle.push(resolve));
  }

  private count(subscriber: string | undefined, change: number): number {
    const tasks = (this.tasksOf.get(subscriber) ?? 0) + change;
    if (tasks > 0) this.tasksOf.set(subscriber, tasks);
    else this.tasksOf.delete(subscriber);
    return tasks;
  }

  private passOn(): void {
    const rank = this.ranks.find((waiting) => waiting.length > 0);
    // Thousands of clients with one mail each look just like a newcomer. Taking that rank from both
    // ends in turn gets the newcomer out soon, and still starves no one.
    const fromEnd = rank === this.ranks[1] && (this.takesNewest = !this.takesNewest);
    const next = fromEnd ? rank?.pop() : rank?.shift();
    if (next) next();
    else if (--this.running === 0) this.onIdle.splice(0).forEach((resolve) => resolve());
  }
}
