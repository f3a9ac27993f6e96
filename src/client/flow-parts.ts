import { Api } from './api';
import { CurrentChallenge } from './current-challenge';
import type { ElementFlowOptions } from './flow.types';
import { ProgressStore } from './progress-store';
import { ProofOrigin } from './proof-origin';

const DEFAULT_TIMEOUT_MS = 30_000;

/** What the steps of one flow work with. */
export interface FlowParts {
  options: ElementFlowOptions;
  api: Api;
  store: ProgressStore;
  challenge: CurrentChallenge;
  proofOrigin: ProofOrigin;
}

export function createParts(options: ElementFlowOptions): FlowParts {
  const api = new Api(options, options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  const store = new ProgressStore(options);
  const challenge = new CurrentChallenge(api, store, options.page);
  return { options, api, store, challenge, proofOrigin: new ProofOrigin() };
}
