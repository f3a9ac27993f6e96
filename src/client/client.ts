import type { Challenge } from '../protocol/challenge.types';
import { ADOPT_FIELD, camelCase, IDEMPOTENCY_FIELD, TOKEN_FIELD } from '../protocol/wire-names';
import type {
  CallOptions,
  ClientVerification,
  EmailVerificationClientOptions,
} from './client.types';
import { post } from './post';
import { SafeStorage } from './safe-storage';
import { InFlightCalls } from './in-flight-calls';

/**
 * Calls the routes from a browser or Node. It keeps the token of one challenge at a time. A call made
 * while an equal one is in flight shares its response.
 */
export class EmailVerificationClient {
  readonly #options: EmailVerificationClientOptions;
  readonly #storage: SafeStorage;
  readonly #calls = new InFlightCalls();
  #key: Promise<string | undefined> | undefined;

  constructor(options: EmailVerificationClientOptions) {
    this.#options = { ...options, baseUrl: options.baseUrl.replace(/\/$/, '') };
    this.#storage = new SafeStorage(() => options.storage, ` ${this.#options.baseUrl}`);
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
      const { [camelCase(TOKEN_FIELD)]: token, ...challenge } = await post(
        this.#options,
        'request',
        input,
        signal,
      );
      await this.#storeToken(typeof token === 'string' ? token : undefined);
      return challenge as unknown as Challenge;
    });
  }

  /** Continues the challenge whose token your own route has returned. A token that is refused is not kept. */
  adopt(token: string, options?: CallOptions): Promise<Challenge> {
    return this.#deduplicate(`adopt ${token}`, options, async (signal) => {
      const fields = { [TOKEN_FIELD]: token, [ADOPT_FIELD]: true };
      const challenge = await post(this.#options, 'status', fields, signal);
      // The same token keeps its idempotency key, which may yet be needed to repeat the proof.
      if (token !== (await this.#storage.getItem(TOKEN_FIELD))) await this.#storeToken(token);
      return challenge as unknown as Challenge;
    });
  }

  /** Requests a new code. */
  resend(options?: CallOptions): Promise<Challenge> {
    return this.#deduplicate('resend', options, (signal) => this.#postWithToken('resend', signal));
  }

  /** Trades the code, as it was typed, for a proof. If the response is lost, call it again: the proof comes again. */
  verify(otp: string, options?: CallOptions): Promise<ClientVerification> {
    return this.#deduplicate(`verify ${otp}`, options, async (signal) => {
      const fields = { otp, [IDEMPOTENCY_FIELD]: await this.#idempotencyKey() };
      const {
        email,
        purpose,
        emailVerificationProof: proof,
        proofExpiresIn,
      } = await this.#postWithToken<
        Omit<ClientVerification, 'proof'> & { emailVerificationProof: string }
      >('verify', signal, fields);
      return { email, purpose, proof, proofExpiresIn };
    });
  }

  /** Reads the challenge. With none under way, it rejects with `token_invalid`. */
  status(options?: CallOptions): Promise<Challenge> {
    return this.#deduplicate('status', options, (signal) => this.#postWithToken('status', signal));
  }

  /** Ends the challenge and forgets its token. */
  cancel(options?: CallOptions): Promise<void> {
    return this.#deduplicate('cancel', options, async (signal) => {
      await this.#postWithToken('cancel', signal);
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

  async #storeToken(token: string | undefined): Promise<void> {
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

  // Without a token the call is still made, since a cookie that we cannot see may hold it. The empty
  // string is then ignored; with no cookie either, the server answers `token_invalid`.
  async #postWithToken<T>(route: string, signal: AbortSignal, fields: object = {}): Promise<T> {
    const token = (await this.#storage.getItem(TOKEN_FIELD)) ?? '';
    return (await post(this.#options, route, { ...fields, [TOKEN_FIELD]: token }, signal)) as T;
  }
}

// Not `randomUUID`, which pages on plain HTTP lack. With no source of randomness, no key is safer than a weak one.
export function randomKey(): string | undefined {
  if (typeof crypto === 'undefined') return undefined;
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}
