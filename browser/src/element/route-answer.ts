import type { PostStatus } from '../../../src/client/internal';

// Long enough for a slow handler.
const ANSWER_WITHIN_MS = 10_000;
const PROOF_INVALID_STATUS = 400;
// A check of the proof must not set off another.
const OWN_CALL = /\/(verify|status)$/;

/**
 * Watches for the answer to a form that has just been posted. It cannot tell the form's call from the page's
 * others, so `onLikely` is called at a status 400, at each failed call after that, and when the time is up.
 */
export class RouteAnswer {
  #status: PostStatus | undefined = 'pending';
  readonly #timer: ReturnType<typeof setTimeout>;
  readonly #observer: PerformanceObserver;

  constructor(onLikely: () => void) {
    this.#timer = setTimeout(() => {
      this.stop();
      onLikely();
    }, ANSWER_WITHIN_MS);
    this.#observer = new PerformanceObserver((list) => {
      const calls = list.getEntries() as PerformanceResourceTiming[];
      if (!calls.some((call) => this.#mayBeAnswer(call))) return;
      this.#status = 'refused';
      onLikely();
    });
    this.#observer.observe({ type: 'resource' });
  }

  get status(): PostStatus | undefined {
    return this.#status;
  }

  stop(): void {
    this.#status = undefined;
    clearTimeout(this.#timer);
    this.#observer.disconnect();
  }

  #mayBeAnswer({ name, responseStatus }: PerformanceResourceTiming): boolean {
    if (OWN_CALL.test(name)) return false;
    return this.#status === 'refused'
      ? responseStatus >= 400
      : responseStatus === PROOF_INVALID_STATUS;
  }
}
