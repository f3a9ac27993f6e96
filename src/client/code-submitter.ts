import type { EmailVerificationClient } from './client';
import { hasCode, isTransient, localError, throwIfAborted } from './client.error';
import { timestampIn, type Progress } from './progress';

const RETRY_DELAYS_MS = [300, 1000, 3000];

/** The session's challenge, as far as checking a code needs it. */
export interface CurrentChallenge {
  read(): Progress | undefined;
  update(changes: Partial<Progress>): Promise<void>;
  /** Updates the progress from the server. It rejects only if the challenge has ended. */
  refresh(signal: AbortSignal): Promise<void>;
}

/** Trades a code for the proof. A lost response costs neither the proof nor a second attempt. */
export class CodeSubmitter {
  readonly #client: EmailVerificationClient;
  readonly #challenge: CurrentChallenge;

  constructor(client: EmailVerificationClient, challenge: CurrentChallenge) {
    this.#client = client;
    this.#challenge = challenge;
  }

  /** Resolves once the progress has the proof. */
  async submit(code: string, signal: AbortSignal): Promise<void> {
    const unanswered = this.#challenge.read()?.sentCode;
    for (let retries = 0; ; retries++) {
      try {
        if (retries > 0 || unanswered) await this.#challenge.refresh(signal);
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

  async #verify(code: string, signal: AbortSignal): Promise<void> {
    throwIfAborted(signal);
    const progress = this.#challenge.read();
    if (progress?.wrongCodes.includes(code)) {
      throw localError('otp_incorrect', { attempts_remaining: progress.attemptsRemaining });
    }
    // Stored first, so that a reload can repeat the call.
    await this.#challenge.update({ sentCode: code });
    try {
      const { proof, proofExpiresIn } = await this.#client.verify(code, { signal });
      await this.#challenge.update({ proof, endsAt: timestampIn(proofExpiresIn) });
    } catch (error) {
      if (hasCode(error, 'otp_incorrect')) {
        await this.#recordWrongCode(code, error.details.attempts_remaining);
      } else if (hasCode(error, 'otp_expired', 'otp_malformed')) {
        await this.#challenge.update({ sentCode: undefined });
        // The email may have bounced, or the code have grown.
        await this.#challenge.refresh(signal);
      }
      throw error;
    }
  }

  async #recordWrongCode(code: string, attemptsLeft: number | undefined): Promise<void> {
    const progress = this.#challenge.read();
    if (!progress) return;
    const attemptsRemaining = attemptsLeft ?? progress.attemptsRemaining - 1;
    const wrongCodes = [...progress.wrongCodes, code];
    await this.#challenge.update({ sentCode: undefined, wrongCodes, attemptsRemaining });
    if (attemptsRemaining <= 0) throw localError('attempts_exhausted');
  }

  /** After another tab has verified, a typo is `already_verified` too. Unlike a spent proof, it costs an attempt. */
  async #rejectIfMistyped(code: string, signal: AbortSignal): Promise<void> {
    const before = this.#challenge.read()?.attemptsRemaining ?? 0;
    await this.#challenge.refresh(signal);
    const { attemptsRemaining: left = 0, otpLength } = this.#challenge.read() ?? {};
    if (left > 0 && (left < before || code.length !== otpLength)) {
      await this.#challenge.update({ sentCode: undefined });
      throw localError('otp_incorrect', { attempts_remaining: left });
    }
  }
}
