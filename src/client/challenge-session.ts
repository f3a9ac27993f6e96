import { EmailVerificationClient } from './client';
import { EmailVerificationClientError, hasCode, type ClientErrorCode } from './client.error';
import type { ClientStorage } from './client.types';
import type { VerificationFlowOptions } from './flow.types';
import { supply } from './post';
import {
  timestampIn,
  isFor,
  isUsable,
  parseProgress,
  withChallenge,
  withWrongCode,
  type Progress,
} from './progress';
import { SafeStorage } from './safe-storage';

const DEFAULT_TIMEOUT_MS = 30_000;
const RETRY_DELAYS_MS = [300, 1000, 3000];

/** The errors after which the person must start again. */
export const FINAL_ERRORS: ClientErrorCode[] = [
  'token_invalid',
  'attempts_exhausted',
  'already_verified',
];

/** A flow's talk with the server about one challenge at a time. Its methods reject; an aborted one changes nothing more. */
export class ChallengeSession {
  progress: Progress | undefined;
  readonly #options: VerificationFlowOptions;
  readonly #client: EmailVerificationClient;
  readonly #storage: SafeStorage;
  readonly #storageKey: string;
  #loaded: Promise<void> | undefined;

  constructor(options: VerificationFlowOptions) {
    const { storage, purpose = '', timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    this.#options = options;
    // By purpose, so that a sign-up and a password reset in one tab keep apart.
    this.#storage = new SafeStorage(
      () => storage ?? (globalThis as { sessionStorage?: ClientStorage }).sessionStorage,
      ` ${purpose}`,
    );
    this.#storageKey = `email_verification_flow ${options.baseUrl}`;
    this.#client = new EmailVerificationClient({ ...options, timeoutMs, storage: this.#storage });
  }

  load(): Promise<void> {
    return (this.#loaded ??= this.#storage.getItem(this.#storageKey).then((text) => {
      this.progress = parseProgress(text);
    }));
  }

  save(progress: Progress | undefined): Promise<void> {
    this.progress = progress;
    return this.#storage.setItem(this.#storageKey, progress && JSON.stringify(progress));
  }

  /** Returns to the challenge that this address has, since a new one would spoil the code in hand. Else asks for one. */
  async start(typedEmail: string, signal: AbortSignal): Promise<void> {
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
    const input = {
      ...(await supply(fields)),
      email: typedEmail,
      purpose,
      ...(locale && { locale }),
    };
    await this.save(
      withChallenge({ typedEmail, wrongCodes: [] }, await this.#client.request(input, { signal })),
    );
  }

  /** Learns what has happened while the page was away: a verification whose response was lost, or a proof's use. */
  async resume(signal: AbortSignal): Promise<void> {
    const { proof, sentCode } = this.progress ?? {};
    if (!sentCode) return this.refresh(signal);
    if (!proof) return this.submit(sentCode, signal);
    await this.#client.verify(sentCode, { signal }).catch(async (error: unknown) => {
      if (hasCode(error, ...FINAL_ERRORS)) await this.save(undefined);
    });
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
    if (challenge.status === 'locked') throw localError('attempts_exhausted');
    if (challenge.status === 'verified' && !progress.sentCode) throw localError('already_verified');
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
        const delayMs = RETRY_DELAYS_MS[retries];
        if (!isTransient(error) || delayMs === undefined || signal.aborted) throw error;
        await new Promise((resolve) => setTimeout(resolve, delayMs));
      }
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
  already_verified: 'This code has been used. Start again.',
  proof_invalid: 'The verification has expired. Start again.',
  email_undeliverable: 'The mail could not be delivered. Check the address.',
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
