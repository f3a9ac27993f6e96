import { EmailVerificationClient } from './client';
import { EmailVerificationClientError, hasCode, type ClientErrorCode } from './client.error';
import type { ElementFlowOptions } from './flow.types';
import { supply } from './post';
import {
  timestampIn,
  isFor,
  isUsable,
  withChallenge,
  withWrongCode,
  type Progress,
} from './progress';
import { ProgressStore } from './progress-store';

const DEFAULT_TIMEOUT_MS = 30_000;
const RETRY_DELAYS_MS = [300, 1000, 3000];

/** The errors after which the person must start again. */
export const FINAL_ERRORS: ClientErrorCode[] = [
  'token_invalid',
  'attempts_exhausted',
  'already_verified',
];

/** A flow's calls to the server, for one challenge at a time. Its methods reject; an aborted one changes nothing more. */
export class ChallengeSession {
  readonly store: ProgressStore;
  readonly #options: ElementFlowOptions;
  readonly #client: EmailVerificationClient;
  #verifiedReference: string | undefined;

  constructor(options: ElementFlowOptions) {
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    this.#options = options;
    this.store = new ProgressStore(options);
    this.#client = new EmailVerificationClient({
      ...options,
      timeoutMs,
      storage: this.store.storage,
    });
  }

  get progress(): Progress | undefined {
    return this.store.progress;
  }

  get isVerifiedElsewhere(): boolean {
    const { progress } = this;
    return !!progress && !progress.proof && progress.reference === this.#verifiedReference;
  }

  /** Whether progress was made while the page named another person. */
  readonly isForeign = (progress: Progress): boolean => {
    const email = this.#options.pageEmail?.();
    return !!email && email !== progress.pageEmail && !isFor(progress, email);
  };

  load(preferred: (progress: Progress) => boolean): Promise<void> {
    return this.store.load(preferred, this.isForeign);
  }

  save(progress: Progress | undefined): Promise<void> {
    return this.store.save(progress);
  }

  /** Returns to the challenge that this address has, since a new one would spoil the code in hand. Else asks for one. */
  async start(typedEmail: string, signal: AbortSignal): Promise<void> {
    await this.load((progress) => isFor(progress, typedEmail) && isUsable(progress));
    if (this.progress && isFor(this.progress, typedEmail)) {
      await this.#update({ setAside: false });
      await this.resume(signal).catch((error: unknown) =>
        hasCode(error, ...FINAL_ERRORS) ? this.save(undefined) : undefined,
      );
      signal.throwIfAborted();
      if (this.progress && isUsable(this.progress)) return;
    }
    await (this.progress?.proof ? this.save(undefined) : this.#update({ setAside: true }));
    const { purpose, locale, fields } = this.#options;
    const pageEmail = this.#options.pageEmail?.();
    const input = {
      ...(await supply(fields)),
      email: typedEmail,
      purpose,
      ...(locale && { locale }),
    };
    const challenge = await this.#client.request(input, { signal });
    await this.store.create(withChallenge({ typedEmail, pageEmail, wrongCodes: [] }, challenge));
  }

  /** Verifies with the code of a link that has this challenge's reference. */
  async submitLink(code: string, signal: AbortSignal): Promise<void> {
    await this.#update({ setAside: false });
    if (this.progress?.proof) return this.resume(signal);
    // The cookie may by now hold another challenge's token, and that one must lose no attempt.
    await this.refresh(signal);
    await this.submit(code, signal);
    // The link's page need not have the `email` of the page that asked.
    await this.#update({ pageEmail: this.#options.pageEmail?.() });
  }

  /** Learns what has happened while the page was away: a verification whose response was lost, or a proof's use. */
  async resume(signal: AbortSignal): Promise<void> {
    const { proof, sentCode } = this.progress ?? {};
    if (!sentCode) return this.refresh(signal);
    if (!proof) return this.submit(sentCode, signal);
    await this.#client.verify(sentCode, { signal }).then(
      ({ proofExpiresIn }) => this.#update({ endsAt: timestampIn(proofExpiresIn) }),
      (error: unknown) => (hasCode(error, ...FINAL_ERRORS) ? this.save(undefined) : undefined),
    );
  }

  /** Reads the challenge. It rejects only if that has ended, and never because the call failed. */
  async refresh(signal: AbortSignal): Promise<void> {
    const challenge = await this.#client.status({ signal }).catch((error: unknown) => {
      if (hasCode(error, 'token_invalid') && !this.progress?.sentCode) throw error;
    });
    const { progress } = this;
    if (!challenge || !progress) return;
    // In cookie mode, another tab may have replaced the token.
    if (challenge.reference !== progress.reference) throw localError('token_invalid');
    if (challenge.status === 'verified') this.#verifiedReference = challenge.reference;
    if (challenge.status === 'locked') throw localError('attempts_exhausted');
    await this.save(withChallenge(progress, challenge));
  }

  async resend(signal: AbortSignal): Promise<void> {
    try {
      const challenge = await this.#client.resend({ signal });
      if (this.progress) await this.save(withChallenge(this.progress, challenge));
    } catch (error) {
      if (hasCode(error, 'already_verified') && this.progress?.sentCode) {
        return this.resume(signal);
      }
      // The email may have gone all the same, and its code may be longer.
      if (isTransient(error) || hasCode(error, 'resends_exhausted')) await this.refresh(signal);
      throw error;
    }
  }

  async submit(code: string, signal: AbortSignal): Promise<void> {
    const unanswered = this.progress?.sentCode;
    for (let retries = 0; ; retries++) {
      try {
        if (retries > 0 || unanswered) await this.refresh(signal);
        return await this.#verify(code, signal);
      } catch (error) {
        // The code before this one was right, and only its response was lost.
        if (hasCode(error, 'already_verified') && unanswered && unanswered !== code) {
          return this.#verify(unanswered, signal);
        }
        if (hasCode(error, 'already_verified')) await this.#rejectIfMistyped(code, signal);
        const delayMs = RETRY_DELAYS_MS[retries];
        if (!isTransient(error) || delayMs === undefined || signal.aborted) throw error;
        await new Promise((resolve) => setTimeout(resolve, delayMs));
      }
    }
  }

  /** After another tab has verified, a typo is `already_verified` too. Unlike a spent proof, it costs an attempt. */
  async #rejectIfMistyped(code: string, signal: AbortSignal): Promise<void> {
    const before = this.progress?.attemptsRemaining ?? 0;
    await this.refresh(signal);
    const { attemptsRemaining: left = 0, otpLength } = this.progress ?? {};
    if (left > 0 && (left < before || code.length !== otpLength)) {
      await this.#update({ sentCode: undefined });
      throw localError('otp_incorrect', { attempts_remaining: left });
    }
  }

  async #verify(code: string, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.progress?.wrongCodes.includes(code)) {
      throw localError('otp_incorrect', { attempts_remaining: this.progress.attemptsRemaining });
    }
    // Stored first, so that a reload can repeat the call.
    await this.#update({ sentCode: code });
    try {
      const { proof, proofExpiresIn } = await this.#client.verify(code, { signal });
      await this.#update({ proof, endsAt: timestampIn(proofExpiresIn) });
    } catch (error) {
      if (hasCode(error, 'otp_incorrect') && this.progress) {
        const { attempts_remaining: attemptsRemaining = this.progress.attemptsRemaining - 1 } =
          error.details;
        await this.save({ ...withWrongCode(this.progress), attemptsRemaining });
        if (attemptsRemaining <= 0) throw localError('attempts_exhausted');
      } else if (hasCode(error, 'otp_expired', 'otp_malformed')) {
        await this.#update({ sentCode: undefined });
        // The email may have bounced, or the code have grown.
        await this.refresh(signal);
      }
      throw error;
    }
  }

  async #update(changes: Partial<Progress>): Promise<void> {
    if (this.progress) await this.save({ ...this.progress, ...changes });
  }
}

const LOCAL_MESSAGES = {
  otp_incorrect: 'The code is not correct.',
  attempts_exhausted: 'Too many wrong codes were tried. Start again.',
  token_invalid: 'This attempt has ended. Start again.',
  proof_invalid: 'The verification has expired. Start again.',
  email_undeliverable: 'The email could not be delivered. Check the address.',
};

/** An error that the flow has worked out by itself. */
export function localError(
  errorCode: keyof typeof LOCAL_MESSAGES,
  details?: object,
): EmailVerificationClientError {
  return new EmailVerificationClientError(LOCAL_MESSAGES[errorCode], errorCode, 0, details);
}

/** Whether the call may have taken effect, and may well work if it is repeated. */
function isTransient(error: unknown): boolean {
  return (
    hasCode(error, 'network_error', 'store_unavailable') ||
    (hasCode(error, 'unexpected_response') && error.statusCode > 500)
  );
}
