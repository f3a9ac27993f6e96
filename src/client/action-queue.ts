export interface Action {
  /** Equal names mean equal work, such as `submit 123456`. */
  name: string;
  /** Of consecutive actions in one group that have not begun, only the last runs. */
  group?: string;
  /** It must not reject. */
  run: (signal: AbortSignal) => Promise<void>;
}

interface QueuedAction {
  action: Action;
  hasBegun?: boolean;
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

  /** Resolves when the action has finished. One that equals the last in the queue joins it. */
  add(action: Action): Promise<void> {
    const last = this.#queue.at(-1);
    // Not an earlier one: what has been added since would then have the last word.
    if (last?.action.name === action.name) return last.finished;
    if (last && !last.hasBegun && action.group && action.group === last.action.group) {
      last.action = action;
      return last.finished;
    }

    const { signal } = this.#controller;
    const turn = last?.finished ?? Promise.resolve();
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
    queued.hasBegun = true;
    await queued.action.run(signal);
    if (signal.aborted) return;
    this.#queue.shift();
    this.#listener.onFinished();
  }
}
