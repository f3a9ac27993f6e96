/** Runs at most `capacity` tasks at once, and the rest in the order they came. */
export class Slots {
  private running = 0;
  private readonly waiting: (() => void)[] = [];
  private readonly onIdle: (() => void)[] = [];

  constructor(private readonly capacity: number) {}

  /** Tasks running or waiting. */
  get size(): number {
    return this.running + this.waiting.length;
  }

  async run<T>(task: (waited: boolean) => Promise<T>): Promise<T> {
    const waited = this.running >= this.capacity;
    if (waited) await new Promise<void>((resolve) => this.waiting.push(resolve));
    else this.running++;
    try {
      return await task(waited);
    } finally {
      this.passOn();
    }
  }

  async idle(): Promise<void> {
    if (this.running > 0) await new Promise<void>((resolve) => this.onIdle.push(resolve));
  }

  private passOn(): void {
    const next = this.waiting.shift();
    if (next) next();
    else if (--this.running === 0) this.onIdle.splice(0).forEach((resolve) => resolve());
  }
}
