export interface Action {
  /** Equal names mean equal work, such as `submit 123456`. */
  name: string;
  /** It must not reject. */
  run: (signal: AbortSignal) => Promise<void>;
}

interface QueuedAction {
  action: Action;
  finished: Promise<void>;
}

export interface QueueListener {
  /** An action has been added. It has not begun yet. */
  onAdded(): void;
  /** An action has finished and left the queue. This is not called for one that was aborted. */
  onFinished(): void;
}

/** Runs a flow's actions one at a time, in the order of the calls. */
export class ActionQueue {
  readonly #listener: QueueListener;
  #queue: QueuedAction[] = [];
  #controller = new AbortController();

  constructor(listener: QueueListener) {
    this.#listener = listener;
  }

  get isBusy(): boolean {
    return this.#queue.length > 0;
  }

  /** Resolves when the action has finished. One that is already under way is joined, not repeated. */
  add(action: Action): Promise<void> {
    const equal = this.#queue.find((queued) => queued.action.name === action.name);
    if (equal) return equal.finished;

    const { signal } = this.#controller;
    const turn = this.#queue.at(-1)?.finished ?? Promise.resolve();
    const queued: QueuedAction = { action, finished: turn.then(() => this.#run(queued, signal)) };
    this.#queue.push(queued);
    this.#listener.onAdded();
    return queued.finished;
  }

  /** Aborts the signal of every action. Later actions do not wait for these to end. */
  abort(): void {
    this.#controller.abort();
    this.#controller = new AbortController();
    this.#queue = [];
  }

  async #run(queued: QueuedAction, signal: AbortSignal): Promise<void> {
    await queued.action.run(signal);
    if (signal.aborted) return;
    this.#queue.shift();
    this.#listener.onFinished();
  }
}
