import { throwIfAborted } from './client.error';
import type { CallOptions } from './client.types';
import { withTimeLimit } from './time-limit';

interface Call {
  result: Promise<unknown>;
  controller: AbortController;
  callers: number;
}

/** Lets equal calls share one request, so that autofill and a tap cost one attempt and not two. */
export class InFlightCalls {
  readonly #calls = new Map<string, Call>();

  /** Each caller leaves by its own signal or time-out. The request is aborted when the last has left. */
  async run<T>(
    key: string,
    { signal, timeoutMs }: CallOptions,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    throwIfAborted(signal);
    const controller = new AbortController();
    const call = this.#calls.get(key) ?? {
      result: work(controller.signal),
      controller,
      callers: 0,
    };
    this.#calls.set(key, call);
    call.callers++;

    try {
      return (await withTimeLimit(call.result, { signal, timeoutMs })) as T;
    } finally {
      if (--call.callers === 0) {
        this.#calls.delete(key);
        call.controller.abort();
      }
    }
  }
}
