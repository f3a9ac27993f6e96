import { ActionQueue, type Action } from './action-queue';
import { clearAll, onClearAll } from './clear-all';
import { createParts, type FlowParts } from './flow-parts';
import { failureOf, stateOf, type Failure } from './flow-state';
import type { VerificationFlowOptions, VerificationFlowState } from './flow.types';
import { onLinkOpened, readLink } from './link';
import { PageLoader } from './page-loader';
import { Poller } from './poller';
import type { Snapshot } from './progress-store';
import { Publisher } from './publisher';
import { acceptProof, recheck } from './refresh';
import { adopt, resend, start } from './request-code';
import { submitCode } from './submit-code';
import { TabSync } from './tab-sync';
import { findCode, withoutSeparators } from './typed-code';

type Listener = (state: VerificationFlowState) => void;
type Work = Action['run'];

/**
 * All the state of a verification page, for any framework. No method rejects: failures go to
 * `state.error`. Making one has no side effect, so it is safe in server rendering.
 */
export class VerificationFlow {
  readonly #parts: FlowParts;
  readonly #loader: PageLoader;
  readonly #tabs: TabSync;
  readonly #state = new Publisher<VerificationFlowState>({
    step: 'address',
    busy: false,
    email: '',
  });
  readonly #actions = new ActionQueue({
    onAdded: () => this.#showBusy(),
    onFinished: () => this.#poller.start(),
  });
  readonly #poller = new Poller({
    poll: (signal, isTimed) => this.#attempt(signal, () => recheck(this.#parts, signal, isTimed)),
    canFinishElsewhere: () => !!this.#parts.challenge.progress?.canFinishElsewhere,
    publish: () => this.#publish(),
  });
  #failure: Failure | undefined;
  /** Set from the first action until `destroy`. */
  #stopListening: (() => void) | undefined;

  constructor(options: VerificationFlowOptions) {
    this.#parts = createParts(options);
    this.#loader = new PageLoader(this.#parts, {
      onReadyToShow: () => this.#publish(),
      onChallengeMissing: (reference) => this.#tabs.askForProof(reference),
    });
    this.#tabs = new TabSync(this.#parts, {
      linkReference: () => this.#loader.unusedLink?.reference,
      onProof: (snapshot) => void this.#acceptProof(snapshot),
      onProofInDoubt: () => void this.recheck(),
      onCleared: () => void this.#clearThisTab(),
    });
  }

  /** As `clear`, for every purpose. It needs no flow on the page, and does nothing outside a browser. */
  static clearAll(): Promise<void> {
    return clearAll();
  }

  /** A new object at each change. */
  get state(): VerificationFlowState {
    return this.#state.value;
  }

  /** Calls `listener` at each change, until the returned function is called. */
  readonly subscribe = (listener: Listener): (() => void) => this.#state.subscribe(listener);

  /** Picks up what storage holds, as after a reload, and the code of an emailed link. */
  readonly restore = (): Promise<void> => {
    const link = readLink() ?? this.#loader.unusedLink;
    const name = `restore ${link?.reference} ${link?.code} ${this.#parts.options.page?.().email}`;
    return this.#enqueue({ name, run: (signal) => this.#loader.load(link, signal) });
  };

  /**
   * Requests a code. If this address has a live one, it returns to that and sends none. But at the step
   * `code`, with no resend left or with `verifiedElsewhere`, it asks for a new challenge.
   */
  readonly start = (email: string): Promise<void> => {
    const isAtCode = this.state.step === 'code';
    return this.#enqueue({
      name: `start ${email}`,
      // An address that has been replaced already gets no email.
      group: 'start',
      run: (signal) => {
        this.#loader.dismissLink();
        return start(this.#parts, email, signal, isAtCode);
      },
    });
  };

  /** Continues the challenge whose token your own route has returned. It needs no `restore` before it. */
  readonly adopt = (token: string): Promise<void> =>
    this.#enqueue({
      name: `adopt ${token}`,
      run: async (signal) => {
        await adopt(this.#parts, token, signal);
        // The person may have opened the link first, and then signed in to get this token.
        const link = readLink();
        if (link) await this.#loader.load(link, signal);
      },
    });

  /** Checks a code, as it was typed or pasted. It tries again on a network error, and sends no wrong code twice. */
  readonly submit = (code: string): Promise<void> => {
    const cleaned = findCode(String(code), this.state.otpLength) ?? withoutSeparators(String(code));
    return this.#enqueue({
      name: `submit ${cleaned}`,
      run: async (signal) => {
        if (!this.#parts.challenge.awaitsCode) return;
        this.#loader.dismissLink();
        await submitCode(this.#parts, cleaned, signal);
      },
    });
  };

  /** Requests a new code. */
  readonly resend = (): Promise<void> =>
    this.#enqueue({
      name: 'resend',
      run: async (signal) => {
        if (!this.#parts.challenge.awaitsCode) return;
        this.#loader.dismissLink();
        await resend(this.#parts, signal);
      },
    });

  /** Asks the server about the challenge or the proof that is shown, and forgets a spent proof. Call it once your route has answered. */
  readonly recheck = (): Promise<void> =>
    this.#enqueue({ name: 'recheck', run: (signal) => recheck(this.#parts, signal) });

  /** Returns to the address at once. A challenge is kept for `start` to return to; a proof is forgotten. */
  readonly back = (): Promise<void> =>
    this.#returnToAddress({ name: 'back', run: () => this.#parts.challenge.setAside() });

  /** Forgets the challenge and the proof, in every tab. For sign-out. */
  readonly clear = (): Promise<void> => {
    // All of this begins at once, since a page that signs out may be about to unload.
    void this.#parts.store.clearShared();
    const cleared = this.#clearThisTab();
    this.#tabs.announceClear();
    return cleared;
  };

  /** Stops all calls and timers, and drops the listeners. Storage is kept, and `restore` starts it again. */
  readonly destroy = (): void => {
    this.#state.clear();
    this.#stopListening?.();
    this.#stopListening = undefined;
    this.#interrupt();
    this.#state.publish({ ...this.state, busy: false });
  };

  // The steps of the actions

  #acceptProof(snapshot: Snapshot): Promise<void> {
    return this.#enqueue({
      name: 'accept proof',
      run: async (signal) => {
        if (await acceptProof(this.#parts, snapshot, signal)) this.#loader.dismissLink();
      },
    });
  }

  #clearThisTab(): Promise<void> {
    void this.#parts.challenge.clear();
    // Again, after any save that the interrupted action had begun.
    return this.#returnToAddress({ name: 'clear', run: () => this.#parts.challenge.clear() });
  }

  #returnToAddress(action: Action): Promise<void> {
    this.#interrupt();
    this.#loader.dismissLink();
    this.#state.replace({ step: 'address', busy: false, email: this.#parts.challenge.email });
    return this.#enqueue(action);
  }

  // Running an action

  #enqueue(action: Action): Promise<void> {
    if (this.#parts.options.signal?.aborted) return Promise.resolve();
    this.#stopListening ??= this.#listen();
    return this.#actions.add({ ...action, run: (signal) => this.#run(action.run, signal) });
  }

  #listen(): () => void {
    const { signal } = this.#parts.options;
    signal?.addEventListener('abort', this.destroy);
    const stopWatchingLinks = onLinkOpened(() => void this.restore());
    const stopWatchingClearAll = onClearAll(() => this.#clearThisTab());
    this.#tabs.open();
    return () => {
      signal?.removeEventListener('abort', this.destroy);
      stopWatchingLinks();
      stopWatchingClearAll();
      this.#tabs.close();
    };
  }

  async #run(work: Work, signal: AbortSignal): Promise<void> {
    await this.#parts.challenge.ready();
    await this.#attempt(signal, () => {
      this.#failure = undefined;
      return work(signal);
    });
  }

  async #attempt(signal: AbortSignal, work: () => Promise<void>): Promise<void> {
    const { store, challenge } = this.#parts;
    const before = challenge.progress;
    try {
      if (store.isCleared) await challenge.clear();
      if (!signal.aborted) await work();
      // A poll may get the proof that an action has failed to get.
      if (challenge.progress?.proof && !before?.proof) this.#failure = undefined;
    } catch (error) {
      if (signal.aborted) return;
      this.#failure = failureOf(error, challenge, Date.now());
      await challenge.endIfFinal(error);
    } finally {
      // Before the listeners hear of a proof, since one may destroy the flow, as a router does.
      await this.#tabs.announceProofChange(before);
    }
  }

  #interrupt(): void {
    this.#poller.stop();
    this.#actions.abort();
  }

  // The published state

  #showBusy(): void {
    this.#poller.stop();
    this.#state.publish({ ...this.state, busy: true, error: undefined });
  }

  #publish(): VerificationFlowState {
    const { challenge, proofOrigin, options } = this.#parts;
    const { progress, email, isVerifiedElsewhere, isVerifiedInOtherBrowser } = challenge;
    const state = stateOf({
      progress,
      email,
      isVerifiedElsewhere,
      isVerifiedInOtherBrowser,
      busy: this.#actions.isBusy,
      failure: this.#failure,
      unusedLink: this.#loader.unusedLink,
    });
    if (state.proof && state.proof !== this.state.proof) {
      const source = proofOrigin.take(state.proof);
      options.onProof?.(source);
    }
    this.#state.publish(state);
    return state;
  }
}
