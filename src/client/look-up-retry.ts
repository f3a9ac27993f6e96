import type { Supplied } from './client.types';
import type { VerificationFlow } from './flow';
import { readLink } from './link';
import { supply } from './post';

type Headers = Record<string, string>;

// Each retry changes the state. A page that then renders with a fresh nonce in its headers would never stop.
const MAX_RETRIES = 5;

/** Looks a link's challenge up again when the page's headers change, as they do once it has its access token. */
export class LookUpRetry {
  readonly #pageHeaders: () => Supplied<Headers> | undefined;
  #triedHeaders: string | undefined;
  #retries = 0;

  constructor(pageHeaders: () => Supplied<Headers> | undefined) {
    this.#pageHeaders = pageHeaders;
  }

  /** The headers for the flow's calls. */
  async headers(): Promise<Headers> {
    const headers = await this.#read();
    this.#triedHeaders ??= JSON.stringify(headers);
    return headers;
  }

  /** Call it whenever the page sets its headers. A framework sets equal ones at each render. */
  async retryIfChanged(flow: VerificationFlow): Promise<void> {
    if (!readLink()) return;
    await untilIdle(flow);
    const headers = await this.#read().then(JSON.stringify, () => this.#triedHeaders);
    if (headers === this.#triedHeaders || this.#retries >= MAX_RETRIES) return;
    const { linkCode, linkProblem } = flow.state;
    if (!linkCode && !linkProblem) return;
    this.#triedHeaders = headers;
    this.#retries++;
    await flow.restore();
  }

  async #read(): Promise<Headers> {
    return { ...(await supply(this.#pageHeaders())) };
  }
}

/** It never resolves for a busy flow that is destroyed. */
function untilIdle(flow: VerificationFlow): Promise<void> {
  return new Promise((resolve) => {
    if (!flow.state.busy) return resolve();
    const unsubscribe = flow.subscribe(({ busy }) => {
      if (busy) return;
      unsubscribe();
      resolve();
    });
  });
}
