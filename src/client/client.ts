import type { Challenge } from '../protocol/challenge.types';
import { IDEMPOTENCY_FIELD, TOKEN_FIELD } from '../protocol/wire-names';
import { Api, withoutEndSlash, type Token } from './api';
import type {
  CallOptions,
  ClientVerification,
  EmailVerificationClientOptions,
} from './client.types';
import { InFlightCalls } from './in-flight-calls';
import { randomKey } from './random-key';
import { SafeStorage } from './safe-storage';

/**
 * Calls the routes from a browser or Node. It keeps the token of one challenge at a time. A call made
 * while an equal one is in flight shares its response.
 */
export class EmailVerificationClient {
  readonly #options: EmailVerificationClientOptions;
  readonly #api: Api;
  readonly #storage: SafeStorage;
  readonly #calls = new InFlightCalls();
  #key: Promise<string | undefined> | undefined;

  constructor(options: EmailVerificationClientOptions) {
    this.#options = { ...options };
    this.#api = new Api(options);
    this.#storage = new SafeStorage(() => options.storage, ` ${withoutEndSlash(options.baseUrl)}`);
  }

  /**
   * Requests a code, and keeps the token. Extra fields, such as a captcha's, reach `beforeRequest`.
   * `resumed` is true if a signed-in user got their live challenge back, and no email was sent.
   */
  request(
    input: { email: string; purpose?: string; locale?: string; [extra: string]: unknown },
    options?: CallOptions,
  ): Promise<Challenge & { resumed?: boolean }> {
    return this.#deduplicate(`request ${JSON.stringify(input)}`, options, async (signal) => {
      const { challenge, token } = await this.#api.request(input, signal);
      await this.#storeToken(token);
      return challenge;
    });
  }

  /** Continues the challenge whose token your own route has returned. A token that is refused is not kept. */
  adopt(token: string, options?: CallOptions): Promise<Challenge> {
    return this.#deduplicate(`adopt ${token}`, options, async (signal) => {
      const challenge = await this.#api.adopt(token, signal);
      // The same token keeps its idempotency key, which may yet be needed to repeat the proof.
      if (token !== (await this.#token())) await this.#storeToken(token);
      return challenge;
    });
  }

  /** Requests a new code. */
  resend(options?: CallOptions): Promise<Challenge> {
    return this.#deduplicate('resend', options, async (signal) =>
      this.#api.resend(await this.#token(), signal),
    );
  }

  /** Trades the code, as it was typed, for a proof. If the response is lost, call it again: the proof comes again. */
  verify(otp: string, options?: CallOptions): Promise<ClientVerification> {
    return this.#deduplicate(`verify ${otp}`, options, async (signal) => {
      const idempotencyKey = await this.#idempotencyKey();
      return this.#api.verify({ token: await this.#token(), idempotencyKey }, otp, signal);
    });
  }

  /** Reads the challenge. With none under way, it rejects with `token_invalid`. */
  status(options?: CallOptions): Promise<Challenge> {
    return this.#deduplicate('status', options, async (signal) =>
      this.#api.status(await this.#token(), signal),
    );
  }

  /** Ends the challenge and forgets its token. */
  cancel(options?: CallOptions): Promise<void> {
    return this.#deduplicate('cancel', options, async (signal) => {
      await this.#api.cancel(await this.#token(), signal);
      await this.#storeToken(undefined);
    });
  }

  #deduplicate<T>(
    key: string,
    options: CallOptions | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { signal = this.#options.signal, timeoutMs = this.#options.timeoutMs } = options ?? {};
    return this.#calls.run(key, { signal, timeoutMs }, work);
  }

  #token(): Promise<Token> {
    return this.#storage.getItem(TOKEN_FIELD);
  }

  async #storeToken(token: Token): Promise<void> {
    await Promise.all([
      this.#storage.setItem(TOKEN_FIELD, token),
      this.#storage.removeItem(IDEMPOTENCY_FIELD),
    ]);
  }

  /** One for each challenge, stored before it is first sent. Calls that come together get the same. */
  #idempotencyKey(): Promise<string | undefined> {
    return (this.#key ??= this.#storage
      .getItem(IDEMPOTENCY_FIELD)
      .then(async (stored) => {
        const key = stored ?? randomKey();
        if (!stored) await this.#storage.setItem(IDEMPOTENCY_FIELD, key);
        return key;
      })
      .finally(() => (this.#key = undefined)));
  }
}
