import { ActionQueue, type Action } from './action-queue';
import { ChallengeSession } from './challenge-session';
import { failureOf, stateOf, type Failure } from './flow-state';
import type {
  ElementFlowOptions,
  VerificationFlowOptions,
  VerificationFlowState,
} from './flow.types';
import { forgetLink, onLinkOpened, readLink, type LinkCode } from './link';
import { Poller } from './poller';
import type { Snapshot } from './progress-store';
import { Publisher } from './publisher';
import { Tabs } from './tabs';
import { findCode, withoutSeparators } from './typed-code';

type Listener = (state: VerificationFlowState) => void;
type Work = Action['run'];

/**
 * All the state of a verification page, for any framework. No method rejects: failures go to
 * `state.error`. Making one has no side effect, so it is safe in server rendering.
 */
export class VerificationFlow {
  readonly #options: ElementFlowOptions;
  readonly #session: ChallengeSession;
  readonly #tabs: Tabs;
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
    poll: (signal) => this.#attempt(signal, () => this.#session.poll(signal)),
    publish: () => this.#publish(),
  });
  #failure: Failure | undefined;
  #linkCode: LinkCode | undefined;
  /** Set from the first action until `destroy`. */
  #stopListening: (() => void) | undefined;

  constructor(options: VerificationFlowOptions) {
    this.#options = options;
    this.#session = new ChallengeSession(options);
    this.#tabs = new Tabs(this.#session.name, {
      verified: (snapshot) => this.#onVerifiedInOtherTab(snapshot),
      wanted: (reference) => this.#onWantedInOtherTab(reference),
      cleared: () => this.#onClearedInOtherTab(),
    });
  }

  /** A new object at each change. */
  get state(): VerificationFlowState {
    return this.#state.value;
  }

  /** Calls `listener` at each change, until the returned function is called. */
  readonly subscribe = (listener: Listener): (() => void) => this.#state.subscribe(listener);

  /** Picks up what storage holds, as after a reload, and the code of an emailed link. */
  readonly restore = (): Promise<void> => {
    const link = readLink() ?? this.#linkCode;
    const name = `restore ${link?.code} ${this.#options.pageEmail?.()}`;
    return this.#enqueue({ name, run: (signal) => this.#loadPage(link, signal) });
  };

  /** Requests a code. If this address has a live one, it returns to that and sends none. */
  readonly start = (email: string): Promise<void> =>
    this.#enqueue({
      name: `start ${email}`,
      // An address that has been replaced already gets no email.
      group: 'start',
      run: (signal) => {
        this.#dismissLink();
        return this.#session.start(email, signal);
      },
    });

  /** Checks a code, as it was typed or pasted. It tries again on a network error, and sends no wrong code twice. */
  readonly submit = (code: string): Promise<void> => {
    const cleaned = findCode(String(code), this.state.otpLength) ?? withoutSeparators(String(code));
    return this.#enqueue({
      name: `submit ${cleaned}`,
      run: async (signal) => {
        if (!this.#session.awaitsCode) return;
        this.#dismissLink();
        await this.#session.submit(cleaned, signal);
      },
    });
  };

  /** Requests a new code. */
  readonly resend = (): Promise<void> =>
    this.#enqueue({
      name: 'resend',
      run: async (signal) => {
        if (this.#session.awaitsCode) await this.#session.resend(signal);
      },
    });

  /** Returns to the address at once. A challenge is kept for `start` to resume; a proof is forgotten. */
  readonly back = (): Promise<void> =>
    this.#returnToAddress({ name: 'back', run: () => this.#session.setAside() });

  /** Forgets the challenge and the proof, in every tab. For sign-out. */
  readonly clear = (): Promise<void> => {
    // All of this begins at once, since a page that signs out may be about to unload.
    this.#session.clearOtherTabs();
    const cleared = this.#clearThisTab();
    this.#tabs.cleared();
    return cleared;
  };

  /** Stops all calls and timers, and drops the listeners. Storage is kept, and `restore` starts it again. */
  readonly destroy = (): void => {
    this.#state.unsubscribeAll();
    this.#stopListening?.();
    this.#stopListening = undefined;
    this.#interrupt();
    this.#state.publish({ ...this.state, busy: false });
  };

  // The steps of the actions

  async #loadPage(link: LinkCode | undefined, signal: AbortSignal): Promise<void> {
    const { action, showAtOnce, linkCode } = await this.#session.load(link);
    this.#linkCode = linkCode;
    if (linkCode) this.#tabs.wanted(linkCode.reference);
    if (showAtOnce) this.#publish();
    switch (action.type) {
      case 'wait':
        return;
      case 'hide':
        return this.#session.hide();
      case 'resume':
        return this.#session.resume(signal);
      case 'resume or forget':
        return this.#session.resumeOrForget(signal);
      case 'submit link':
        return this.#session.submitLink(action.code, signal).finally(() => {
          // An interrupted flow leaves the link for the next one.
          if (!signal.aborted) forgetLink();
        });
    }
  }

  #clearThisTab(): Promise<void> {
    void this.#session.clear();
    // Again, after any save that the interrupted action had begun.
    return this.#returnToAddress({ name: 'clear', run: () => this.#session.clear() });
  }

  #returnToAddress(action: Action): Promise<void> {
    this.#interrupt();
    this.#dismissLink();
    this.#state.replace({ step: 'address', busy: false, email: this.#session.email });
    return this.#enqueue(action);
  }

  #dismissLink(): void {
    this.#linkCode = undefined;
    forgetLink();
  }

  // Other tabs

  #onVerifiedInOtherTab(snapshot: Snapshot): void {
    if (!this.#session.wantsProofOf(snapshot.progress, this.#linkCode)) return;
    // At once, because a call of this tab that is under way may return the same proof.
    this.#session.noteProof(snapshot.progress.proof, 'tab');
    void this.#enqueue({
      name: 'accept proof',
      run: () => {
        this.#dismissLink();
        return this.#session.acceptProof(snapshot);
      },
    });
  }

  #onWantedInOtherTab(reference: string): void {
    if (reference === this.#session.progress?.reference) void this.#shareProof();
  }

  #onClearedInOtherTab(): void {
    this.#session.catchUpWithClear();
    void this.#clearThisTab();
  }

  async #shareProof(): Promise<void> {
    const snapshot = await this.#session.snapshotOfProof();
    if (snapshot) this.#tabs.verified(snapshot);
  }

  // Running an action

  #enqueue(action: Action): Promise<void> {
    if (this.#options.signal?.aborted) return Promise.resolve();
    this.#stopListening ??= this.#listen();
    return this.#actions.add({ ...action, run: (signal) => this.#run(action.run, signal) });
  }

  #listen(): () => void {
    const { signal } = this.#options;
    signal?.addEventListener('abort', this.destroy);
    const stopWatchingLinks = onLinkOpened(() => void this.restore());
    this.#tabs.open();
    return () => {
      signal?.removeEventListener('abort', this.destroy);
      stopWatchingLinks();
      this.#tabs.close();
    };
  }

  async #run(work: Work, signal: AbortSignal): Promise<void> {
    await this.#session.ready();
    const hadProof = this.#session.progress?.proof;
    await this.#attempt(signal, () => {
      this.#failure = undefined;
      return work(signal);
    });
    // Before the listeners hear of it, since one may destroy the flow, as a router does.
    if (!hadProof) await this.#shareProof();
  }

  async #attempt(signal: AbortSignal, work: () => Promise<void>): Promise<void> {
    try {
      if (this.#session.isClearedElsewhere) await this.#session.clear();
      if (!signal.aborted) await work();
    } catch (error) {
      if (signal.aborted) return;
      this.#failure = failureOf(error, this.#session, Date.now());
      await this.#session.forgetIfEndedBy(error);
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
    const { progress, email, isVerifiedElsewhere } = this.#session;
    const state = stateOf({
      progress,
      email,
      isVerifiedElsewhere,
      busy: this.#actions.isBusy,
      failure: this.#failure,
      linkCode: this.#linkCode,
    });
    if (state.proof && state.proof !== this.state.proof) {
      const source = this.#session.takeProofSource();
      this.#options.onProof?.(source);
    }
    this.#state.publish(state);
    return state;
  }
}
