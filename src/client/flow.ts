import { ActionQueue, type Action } from './action-queue';
import { ChallengeSession } from './challenge-session';
import { hasCode } from './client.error';
import { failureOf, stateOf, type Failure } from './flow-state';
import type {
  ElementFlowOptions,
  VerificationFlowOptions,
  VerificationFlowState,
} from './flow.types';
import { forgetLink, hideLink, onLinkOpened, readLink, type Link } from './link';
import type { UnusedLink } from './link-verdict';
import type { PageLoadPlan } from './page-load';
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
  #unusedLink: UnusedLink | undefined;
  /** Set from the first action until `destroy`. */
  #stopListening: (() => void) | undefined;

  constructor(options: VerificationFlowOptions) {
    this.#options = options;
    this.#session = new ChallengeSession(options);
    this.#tabs = new Tabs(this.#session.name, ({ cleared, wanted, verified }) => {
      if (cleared) this.#onClearedInOtherTab();
      else if (verified) this.#onVerifiedInOtherTab(verified);
      else if (wanted === this.#session.progress?.reference) void this.#shareProof();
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
    const link = readLink() ?? this.#unusedLink;
    const name = `restore ${link?.reference} ${link?.code} ${this.#options.pageEmail?.()}`;
    return this.#enqueue({ name, run: (signal) => this.#loadPage(link, signal) });
  };

  /**
   * Requests a code. If this address has a live one, it returns to that and sends none. But at the step
   * `code` with no resend left, it asks for a new challenge.
   */
  readonly start = (email: string): Promise<void> => {
    const isAtCode = this.state.step === 'code';
    return this.#enqueue({
      name: `start ${email}`,
      // An address that has been replaced already gets no email.
      group: 'start',
      run: (signal) => {
        this.#dismissLink();
        return this.#session.start(email, signal, isAtCode);
      },
    });
  };

  /** Continues the challenge whose token your own route has returned. It needs no `restore` before it. */
  readonly adopt = (token: string): Promise<void> =>
    this.#enqueue({
      name: `adopt ${token}`,
      run: async (signal) => {
        await this.#session.adopt(token, signal);
        // The person may have opened the link first, and then signed in to get this token.
        const link = readLink();
        if (link) await this.#loadPage(link, signal);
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
        if (!this.#session.awaitsCode) return;
        this.#dismissLink();
        await this.#session.resend(signal);
      },
    });

  /** Returns to the address at once. A challenge is kept for `start` to resume; a proof is forgotten. */
  readonly back = (): Promise<void> =>
    this.#returnToAddress({ name: 'back', run: () => this.#session.setAside() });

  /** Forgets the challenge and the proof, in every tab. For sign-out. */
  readonly clear = (): Promise<void> => {
    // All of this begins at once, since a page that signs out may be about to unload.
    this.#session.clearShared();
    const cleared = this.#clearThisTab();
    this.#tabs.send({ cleared: true });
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

  async #loadPage(link: Link | undefined, signal: AbortSignal): Promise<void> {
    const { action, showAtOnce } = await this.#plan(link, signal);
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
      case 'follow link':
        return this.#followLink(action.link, signal);
    }
  }

  /** Plans a page load, after looking for the link's challenge if this tab lacks it. */
  async #plan(link: Link | undefined, signal: AbortSignal): Promise<PageLoadPlan> {
    let plan = await this.#session.load(link);
    this.#unusedLink = link && { reference: link.reference, code: link.code };
    if (plan.lookUp) {
      this.#tabs.send({ wanted: plan.lookUp });
      const result = await this.#session.lookUp(plan.lookUp, signal);
      if (result === 'continued') plan = await this.#session.load(link);
      else this.#unusedLink = { ...this.#unusedLink, ...result };
    }
    const isFollowed = plan.action.type === 'follow link';
    if (isFollowed && link?.code) this.#unusedLink = undefined;
    // Any other link stays in the address bar, for a mail app's "open in browser".
    if (link && (isFollowed || !link.code)) hideLink();
    return plan;
  }

  async #followLink(link: Link, signal: AbortSignal): Promise<void> {
    try {
      await this.#session.followLink(link, signal);
    } catch (error) {
      // A long code that was cut short looks whole.
      if (hasCode(error, 'otp_malformed')) {
        this.#unusedLink = { reference: link.reference };
        return;
      }
      // Another tab may have been quicker, and its proof be on the way.
      if (hasCode(error, 'already_verified')) this.#unusedLink = { ...link, problem: 'used' };
      throw error;
    } finally {
      // An interrupted flow leaves the link for the next one.
      if (!signal.aborted) forgetLink();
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
    this.#unusedLink = undefined;
    forgetLink();
  }

  // Other tabs

  #onVerifiedInOtherTab(snapshot: Snapshot): void {
    if (!this.#session.wantsProofOf(snapshot.progress, this.#unusedLink)) return;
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

  #onClearedInOtherTab(): void {
    this.#session.catchUpWithClear();
    void this.#clearThisTab();
  }

  async #shareProof(): Promise<void> {
    const snapshot = await this.#session.snapshot();
    if (snapshot?.progress.proof) this.#tabs.send({ verified: snapshot });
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
      if (this.#session.isCleared) await this.#session.clear();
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
      unusedLink: this.#unusedLink,
    });
    if (state.proof && state.proof !== this.state.proof) {
      const source = this.#session.takeProofSource();
      this.#options.onProof?.(source);
    }
    this.#state.publish(state);
    return state;
  }
}
