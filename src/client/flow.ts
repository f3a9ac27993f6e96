import { EmailVerificationClientError, hasCode } from './client.error';
import type { VerificationFlowOptions, VerificationFlowState } from './flow.types';
import { timestampIn, stateOf } from './progress';
import { FINAL_ERRORS, localError, ChallengeSession } from './challenge-session';
import { suggestAddress } from './typos';
import { watch } from './watch';

type Listener = (state: VerificationFlowState) => void;

/**
 * All the state of a verification page, for any framework. No method rejects: failures go to
 * `state.error`. Making one has no side effect, so it is safe in server rendering.
 */
export class VerificationFlow {
  readonly #session: ChallengeSession;
  readonly #outerSignal: AbortSignal | undefined;
  readonly #listeners = new Set<Listener>();
  readonly #undeliverable = localError('email_undeliverable');
  #state: VerificationFlowState = { step: 'address', busy: false, email: '' };
  #email = '';
  #error: EmailVerificationClientError | undefined;
  #retryAt: number | undefined;
  /** The actions that run or wait, by name. They run one after another. */
  #actions = new Map<string, Promise<void>>();
  #acting = new AbortController();
  #watching = new AbortController();

  constructor(options: VerificationFlowOptions) {
    this.#session = new ChallengeSession(options);
    this.#outerSignal = options.signal;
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

  /** Picks up what storage holds, as after a reload. */
  readonly restore = (): Promise<void> =>
    this.#enqueue('restore', async (signal) => {
      const { progress } = this.#session;
      if (!progress) return;
      this.#email = progress.email;
      if (progress.setAside) return;
      // A proof is shown only once the server has been asked whether it is spent.
      if (!progress.proof) this.#publish();
      await this.#session.resume(signal);
    });

  /** Requests a code. If this address has a live one, it returns to that and sends none. */
  readonly start = (email: string): Promise<void> =>
    this.#enqueue(`start ${email}`, (signal) => {
      this.#email = email;
      return this.#session.start(email, signal);
    });

  /** Checks a code, as it was typed. It tries again on a network error, and sends no wrong code twice. */
  readonly submit = (code: string): Promise<void> => {
    const cleaned = String(code)
      .normalize('NFKC')
      .replace(/[\s\p{Pd}\p{Cf}]/gu, '');
    return this.#enqueue(`submit ${cleaned}`, (signal) =>
      this.#awaitsCode ? this.#session.submit(cleaned, signal) : undefined,
    );
  };

  /** Requests a new code. */
  readonly resend = (): Promise<void> =>
    this.#enqueue('resend', (signal) =>
      this.#awaitsCode ? this.#session.resend(signal) : undefined,
    );

  /** Returns to the address at once. A challenge is kept for `start` to resume; a proof is forgotten. */
  readonly back = (): Promise<void> => {
    this.#interrupt();
    return this.#enqueue('back', () => {
      const { progress } = this.#session;
      return this.#session.save(
        progress && !progress.proof ? { ...progress, setAside: true } : undefined,
      );
    });
  };

  /** Stops all calls and timers, and drops the listeners. Storage is kept, and `restore` starts it again. */
  readonly destroy = (): void => {
    this.#listeners.clear();
    this.#interrupt();
    this.#state = { ...this.#state, busy: false };
  };

  get #awaitsCode(): boolean {
    return stateOf(this.#session.progress).step === 'code';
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
    if (underWay || this.#outerSignal?.aborted) return underWay ?? Promise.resolve();
    this.#outerSignal?.addEventListener('abort', this.destroy);

    const { signal } = this.#acting;
    const action = Promise.all([...actions.values(), this.#session.load()]).then(async () => {
      await this.#catchErrors(signal, () => {
        this.#error = this.#retryAt = undefined;
        return work(signal);
      });
      actions.delete(name);
      if (!signal.aborted) this.#settle(0);
    });
    actions.set(name, action);
    this.#watching.abort();
    this.#notify({ ...this.#state, busy: true, error: undefined });
    return action;
  }

  async #catchErrors(signal: AbortSignal, work: () => Promise<void> | undefined): Promise<void> {
    try {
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
    const { proof, sentCode, endsAt = 0 } = this.#session.progress ?? {};
    if (Date.now() >= endsAt && (proof || !sentCode)) {
      throw localError(proof ? 'proof_invalid' : 'token_invalid');
    }
    if (!proof) await this.#session.refresh(signal);
  }

  #publish(): void {
    const view = stateOf(this.#session.progress);
    const email = (this.#email = view.email ?? this.#email);
    const hasFailed =
      view.step === 'code' &&
      view.delivery === 'failed' &&
      (!this.#error || hasCode(this.#error, 'otp_expired'));
    this.#notify({
      step: 'address',
      ...view,
      busy: this.#actions.size > 0,
      error: hasFailed ? this.#undeliverable : this.#error,
      email,
      suggestion: view.proof ? undefined : suggestAddress(String(email)),
      resendAt: this.#retryAt ?? view.resendAt,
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
