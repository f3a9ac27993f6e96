import { browser } from './browser-globals';
import { ChallengeSession, FINAL_ERRORS, localError } from './challenge-session';
import { EmailVerificationClientError, hasCode } from './client.error';
import type {
  ElementFlowOptions,
  ProofSource,
  VerificationFlowOptions,
  VerificationFlowState,
} from './flow.types';
import { forgetLink, readLink, type LinkCode } from './link';
import { isUsable, stateOf, timestampIn } from './progress';
import { openTabChannel, type TabMessage } from './tab-channel';
import { findCode, withoutSeparators } from './typed-code';
import { suggestAddress } from './typos';
import { watch } from './watch';

type Listener = (state: VerificationFlowState) => void;

/**
 * All the state of a verification page, for any framework. No method rejects: failures go to
 * `state.error`. Making one has no side effect, so it is safe in server rendering.
 */
export class VerificationFlow {
  readonly #session: ChallengeSession;
  readonly #options: ElementFlowOptions;
  readonly #listeners = new Set<Listener>();
  readonly #undeliverable = localError('email_undeliverable');
  #state: VerificationFlowState = { step: 'address', busy: false, email: '' };
  #email = '';
  #error: EmailVerificationClientError | undefined;
  #retryAt: number | undefined;
  #linkCode: LinkCode | undefined;
  #proofSource: ProofSource = 'storage';
  #reportedProof: string | undefined;
  #loaded: Promise<void> | undefined;
  /** The actions that run or wait, by name. They run one after another. */
  #actions = new Map<string, Promise<void>>();
  #acting = new AbortController();
  #watching = new AbortController();
  /** Set from the first action until `destroy`. */
  #listening: AbortController | undefined;
  #tellTabs: ((message: TabMessage) => void) | undefined;

  constructor(options: VerificationFlowOptions) {
    this.#session = new ChallengeSession(options);
    this.#options = options;
  }

  /** A new object at each change. */
  get state(): VerificationFlowState {
    return this.#state;
  }

  /** Calls `listener` at each change, until the returned function is called. */
  readonly subscribe = (listener: Listener): (() => void) => {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  };

  /** Picks up what storage holds, as after a reload, and the code of an emailed link. */
  readonly restore = (): Promise<void> => {
    const link = readLink() ?? this.#linkCode;
    const name = `restore ${link?.code} ${this.#options.pageEmail?.()}`;
    return this.#enqueue(name, (signal) => this.#restore(link, signal));
  };

  /** Requests a code. If this address has a live one, it returns to that and sends none. */
  readonly start = (email: string): Promise<void> =>
    this.#enqueue(`start ${email}`, (signal) => {
      this.#email = email;
      this.#dismissLink();
      return this.#session.start(email, signal);
    });

  /** Checks a code, as it was typed or pasted. It tries again on a network error, and sends no wrong code twice. */
  readonly submit = (code: string): Promise<void> => {
    const cleaned =
      findCode(String(code), this.#state.otpLength) ?? withoutSeparators(String(code));
    return this.#enqueue(`submit ${cleaned}`, (signal) => {
      if (!this.#awaitsCode) return undefined;
      this.#dismissLink();
      this.#proofSource = 'code';
      return this.#session.submit(cleaned, signal);
    });
  };

  /** Requests a new code. */
  readonly resend = (): Promise<void> =>
    this.#enqueue('resend', (signal) =>
      this.#awaitsCode ? this.#session.resend(signal) : undefined,
    );

  /** Returns to the address at once. A challenge is kept for `start` to resume; a proof is forgotten. */
  readonly back = (): Promise<void> =>
    this.#returnToAddress('back', () => {
      const { progress } = this.#session;
      return this.#session.save(
        progress && !progress.proof ? { ...progress, setAside: true } : undefined,
      );
    });

  /** Forgets the challenge and the proof, in every tab. For sign-out. */
  readonly clear = (): Promise<void> => {
    // Both happen at once, since a page that signs out may be about to unload.
    this.#session.store.clearShared();
    const forgotten = this.#forget();
    this.#tellTabs?.({ cleared: true });
    return forgotten;
  };

  /** Stops all calls and timers, and drops the listeners. Storage is kept, and `restore` starts it again. */
  readonly destroy = (): void => {
    this.#listeners.clear();
    this.#listening?.abort();
    this.#listening = undefined;
    this.#interrupt();
    this.#state = { ...this.#state, busy: false };
  };

  get #awaitsCode(): boolean {
    return stateOf(this.#session.progress).step === 'code';
  }

  async #restore(link: LinkCode | undefined, signal: AbortSignal): Promise<void> {
    const session = this.#session;
    await session.load((stored) =>
      link ? stored.reference === link.reference : !stored.setAside && isUsable(stored),
    );
    const { progress } = session;
    this.#email = '';
    this.#linkCode = link;
    this.#proofSource = 'storage';
    if (link && progress?.reference === link.reference) {
      this.#email = progress.email;
      this.#linkCode = undefined;
      if (!progress.proof) {
        this.#proofSource = 'link';
        this.#publish();
      }
      return session.submitLink(link.code, signal).finally(() => signal.aborted || forgetLink());
    }
    if (link) this.#tellTabs?.({ wanted: link.reference });
    if (!progress) return;
    // Hidden and not deleted, because a page may set its `email` only once it has fetched the user.
    if (progress.pageEmail && this.#options.pageEmail?.() === '') {
      session.store.progress = { ...progress, setAside: true };
      return;
    }
    // The device's clock may be wrong, so only the server ends a challenge. An old one ends in silence.
    if (Date.now() >= progress.endsAt) {
      return session.resume(signal).catch((error: unknown) => {
        if (!hasCode(error, ...FINAL_ERRORS)) throw error;
        return session.save(undefined);
      });
    }
    this.#email = progress.email;
    if (progress.setAside) return;
    // A proof is shown only once the server has been asked whether it is spent.
    if (!progress.proof) this.#publish();
    await session.resume(signal);
    // The proof was spent, so whoever sees this page now may be the next person.
    if (progress.proof && !session.progress) this.#email = '';
  }

  #forget(): Promise<void> {
    this.#email = '';
    const forget = (): Promise<void> => this.#session.save(undefined);
    void forget();
    // Again, after any save that the interrupted action had begun.
    return this.#returnToAddress('clear', forget);
  }

  #returnToAddress(name: string, work: () => Promise<void>): Promise<void> {
    this.#interrupt();
    this.#dismissLink();
    this.#state = { step: 'address', busy: false, email: this.#email };
    return this.#enqueue(name, work);
  }

  #dismissLink(): void {
    this.#linkCode = undefined;
    forgetLink();
  }

  #listen(): AbortController {
    const listening = new AbortController();
    const { signal } = listening;
    this.#options.signal?.addEventListener('abort', this.destroy, { signal });
    // A link that opens in this very tab changes only the fragment.
    browser.addEventListener?.('hashchange', () => void (readLink() && this.restore()), { signal });
    this.#tellTabs = openTabChannel(this.#session.store.sharedKey, signal, (message) =>
      this.#receive(message),
    );
    return listening;
  }

  #receive({ cleared, wanted, verified }: TabMessage): void {
    const { progress, store, isForeign } = this.#session;
    if (cleared) {
      // The message can arrive before this tab sees the entry removed, and saving would then write it back.
      if (progress?.sharedId && !store.isCleared) store.clearShared();
      void this.#forget();
    } else if (progress?.proof) {
      if (wanted === progress.reference) void this.#shareProof();
    } else if (verified) {
      const { reference } = verified.progress;
      const isLinked = reference === this.#linkCode?.reference && !isForeign(verified.progress);
      if (reference !== progress?.reference && !isLinked) return;
      void this.#enqueue('adopt', () => {
        this.#dismissLink();
        this.#proofSource = 'tab';
        const pageEmail = this.#options.pageEmail?.();
        return store.adopt({ ...verified, progress: { ...verified.progress, pageEmail } });
      });
    }
  }

  async #shareProof(): Promise<void> {
    const { progress, store } = this.#session;
    if (progress?.proof) this.#tellTabs?.({ verified: await store.snapshot(progress) });
  }

  #interrupt(): void {
    this.#watching.abort();
    this.#acting.abort();
    this.#acting = new AbortController();
    this.#actions = new Map();
  }

  /** An action that is already under way is joined, not repeated. */
  #enqueue(name: string, work: (signal: AbortSignal) => Promise<void> | undefined): Promise<void> {
    const actions = this.#actions;
    const underWay = actions.get(name);
    if (underWay || this.#options.signal?.aborted) return underWay ?? Promise.resolve();
    this.#listening ??= this.#listen();
    this.#loaded ??= this.#session.load(() => false);

    const { signal } = this.#acting;
    const action = Promise.all([...actions.values(), this.#loaded]).then(async () => {
      const hadProof = this.#session.progress?.proof;
      await this.#catchErrors(signal, () => {
        this.#error = this.#retryAt = undefined;
        return work(signal);
      });
      actions.delete(name);
      if (!hadProof) void this.#shareProof();
      if (!signal.aborted) this.#settle(0);
    });
    actions.set(name, action);
    this.#watching.abort();
    this.#notify({ ...this.#state, busy: true, error: undefined });
    return action;
  }

  async #catchErrors(signal: AbortSignal, work: () => Promise<void> | undefined): Promise<void> {
    try {
      if (this.#session.store.isCleared) {
        this.#email = '';
        await this.#session.save(undefined);
      }
      if (!signal.aborted) await work();
    } catch (error) {
      if (signal.aborted) return;
      this.#error = asClientError(error);
      const wait = this.#error.details.retry_after;
      // A wait for `/verify` says nothing of the next email.
      if (wait && !(this.#awaitsCode && this.#session.progress?.sentCode)) {
        this.#retryAt = timestampIn(wait);
      }
      if (hasCode(error, ...FINAL_ERRORS, 'proof_invalid')) await this.#session.save(undefined);
    }
  }

  #settle(polls: number): void {
    const { signal } = (this.#watching = new AbortController());
    this.#publish();
    // A listener may have begun another action.
    if (signal.aborted || this.#state.busy) return;
    watch(this.#state, polls, signal, () => {
      void this.#catchErrors(signal, () => this.#poll(signal)).then(
        () => signal.aborted || this.#settle(polls + 1),
      );
    });
  }

  async #poll(signal: AbortSignal): Promise<void> {
    const { progress } = this.#session;
    if (!progress?.proof) return progress && this.#session.refresh(signal);
    await this.#session.resume(signal);
    // A proof that was spent in time needs no error.
    if (!this.#session.progress && Date.now() >= progress.endsAt) throw localError('proof_invalid');
  }

  #publish(): void {
    const view = stateOf(this.#session.progress);
    const email = (this.#email = view.email ?? this.#email);
    const hasFailed =
      view.step === 'code' &&
      view.delivery === 'failed' &&
      (!this.#error || hasCode(this.#error, 'otp_expired'));
    if (view.proof && view.proof !== this.#reportedProof) {
      this.#reportedProof = view.proof;
      this.#options.onProof?.(this.#proofSource);
    }
    this.#notify({
      step: 'address',
      ...view,
      busy: this.#actions.size > 0,
      error: hasFailed ? this.#undeliverable : this.#error,
      email,
      suggestion: view.proof ? undefined : suggestAddress(String(email)),
      resendAt: this.#retryAt ?? view.resendAt,
      linkCode: this.#linkCode,
      verifiedElsewhere: (view.step === 'code' && this.#session.isVerifiedElsewhere) || undefined,
    });
  }

  #notify(state: VerificationFlowState): void {
    this.#state = state;
    for (const listener of Array.from(this.#listeners)) {
      try {
        listener(state);
      } catch (error) {
        // The page's own bug: show it, and let the flow and the other listeners go on.
        console.error(error);
      }
    }
  }
}

// The page's own `headers` or `fields` may throw anything.
function asClientError(cause: unknown): EmailVerificationClientError {
  if (cause instanceof EmailVerificationClientError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  return Object.assign(new EmailVerificationClientError(message, 'unexpected_response'), { cause });
}
