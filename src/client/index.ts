// One file that imports nothing at run time, so that it goes into any browser bundle as it is.
import type {
  EmailVerificationErrorCode,
  EmailVerificationErrorDetails,
} from '../common/error-codes';
import type { Challenge } from '../common/challenge.types';

export type { Challenge };

const TOKEN_FIELD = 'email_otp_verification_token';

/** The options of `EmailVerificationClient`. */
export interface EmailVerificationClientOptions {
  /** Where the routes are, such as `/email-verification` or `https://api.acme.example/v1/email-verification`. */
  baseUrl: string;
  /** Where the token is kept. Give `sessionStorage` to survive a reload. @default this object's memory */
  storage?: {
    getItem(key: string): string | null;
    setItem(key: string, value: string): void;
    removeItem(key: string): void;
  };
  /** Headers for every call, such as `Authorization`. */
  headers?:
    Record<string, string> | (() => Record<string, string> | Promise<Record<string, string>>);
  /** `'include'` when the token travels in a cookie and the API has another origin. */
  credentials?: 'include' | 'omit' | 'same-origin';
  /** Takes our JSON out of the envelope of a host that wraps its answers. */
  unwrap?: (body: unknown) => unknown;
  /** @default the global `fetch` */
  fetch?: typeof fetch;
}

/** What `verify` returns. */
export interface ClientVerification {
  /** The normalised address. */
  email: string;
  /** What it was verified for. */
  purpose: string;
  /** Send it to the app's own route in the `Email-Verification-Proof` header. */
  proof: string;
  /** Seconds until the proof expires. */
  proofExpiresIn: number;
}

/** The server's codes, and two for when it gave none. */
export type ClientErrorCode = EmailVerificationErrorCode | 'network_error' | 'unexpected_response';

/** What every call of the client rejects with. */
export class EmailVerificationClientError extends Error {
  override readonly name: string = 'EmailVerificationClientError';

  constructor(
    message: string,
    /** Branch on this. `unexpected_response` is an answer that is not ours, such as a proxy's or a hook's. */
    readonly errorCode: ClientErrorCode,
    /** The HTTP status; 0 when no answer came. */
    readonly statusCode: number = 0,
    /** Facts that go with the error, such as `retry_after`. */
    readonly details: EmailVerificationErrorDetails = {},
  ) {
    super(message);
  }
}

/** Calls the routes from a browser or Node. It keeps the token of one challenge at a time. */
export class EmailVerificationClient {
  readonly #options: EmailVerificationClientOptions;
  readonly #storageKey: string;
  #token: string | undefined;

  constructor(options: EmailVerificationClientOptions) {
    this.#options = { ...options, baseUrl: options.baseUrl.replace(/\/$/, '') };
    this.#storageKey = `${TOKEN_FIELD} ${this.#options.baseUrl}`;
  }

  /** Has a code mailed, and keeps the token. Extra fields, such as a captcha's, reach `beforeRequest`. */
  async request(input: {
    email: string;
    purpose?: string;
    locale?: string;
    [extra: string]: unknown;
  }): Promise<Challenge> {
    const { [TOKEN_FIELD]: token, ...challenge } = await this.#post('request', input);
    this.#keep(typeof token === 'string' ? token : undefined);
    return toChallenge(challenge);
  }

  /** Has a fresh code mailed. */
  async resend(): Promise<Challenge> {
    return toChallenge(await this.#postWithToken('resend'));
  }

  /** Trades the code, as it was typed, for a proof. */
  async verify(otp: string): Promise<ClientVerification> {
    const json = await this.#postWithToken('verify', { otp });
    const {
      email,
      purpose,
      email_verification_proof: proof,
      proof_expires_in: proofExpiresIn,
    } = json;
    return { email, purpose, proof, proofExpiresIn } as ClientVerification;
  }

  /** Reads the challenge. With none under way, it rejects with `token_invalid`. */
  async status(): Promise<Challenge> {
    return toChallenge(await this.#postWithToken('status'));
  }

  /** Ends the challenge and forgets its token. */
  async cancel(): Promise<void> {
    await this.#postWithToken('cancel');
    this.#keep(undefined);
  }

  #keep(token: string | undefined): void {
    const { storage } = this.#options;
    if (!storage) this.#token = token;
    else if (token) storage.setItem(this.#storageKey, token);
    else storage.removeItem(this.#storageKey);
  }

  // Without a token the call is still made, since a cookie that we cannot see may hold it. The empty
  // string is then ignored; with no cookie either, the server answers `token_invalid`.
  #postWithToken(route: string, fields: object = {}): Promise<Record<string, unknown>> {
    const token = this.#options.storage?.getItem(this.#storageKey) ?? this.#token ?? '';
    return this.#post(route, { ...fields, [TOKEN_FIELD]: token });
  }

  async #post(route: string, fields: object): Promise<Record<string, unknown>> {
    const { baseUrl, headers, credentials, unwrap, fetch: send = fetch } = this.#options;
    const ownHeaders = typeof headers === 'function' ? await headers() : headers;
    const response = await send(`${baseUrl}/${route}`, {
      method: 'POST',
      headers: { ...ownHeaders, 'Content-Type': 'application/json' },
      body: JSON.stringify(fields),
      credentials,
    }).catch((cause: unknown) => {
      throw Object.assign(
        new EmailVerificationClientError('The server could not be reached.', 'network_error'),
        { cause },
      );
    });
    if (response.status === 204) return {};

    const body: unknown = await response.json().catch(() => undefined);
    const json = Object((body && unwrap?.(body)) ?? body) as Record<string, unknown>;
    if (response.ok && typeof json.email === 'string') return json;
    throw new EmailVerificationClientError(
      typeof json.message === 'string'
        ? json.message
        : `The server's answer (${response.status}) was not understood.`,
      typeof json.errorCode === 'string'
        ? (json.errorCode as ClientErrorCode)
        : 'unexpected_response',
      response.status,
      Object(json.details) as EmailVerificationErrorDetails,
    );
  }
}

function toChallenge(json: Record<string, unknown>): Challenge {
  const camelCase = (name: string): string =>
    name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(
    Object.entries(json).map(([name, value]) => [camelCase(name), value]),
  ) as unknown as Challenge;
}
