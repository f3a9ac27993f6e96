/** A value, or a function that gives it when it is needed. */
export type Supplied<T> = T | (() => T | Promise<T>);

/** Such as `sessionStorage`. Its methods may be async, and may throw. */
export interface ClientStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  setItem(key: string, value: string): unknown;
  removeItem(key: string): unknown;
}

/** The last argument of each call. A call that either one ends rejects with `network_error`. */
export interface CallOptions {
  /** Ends the call when it aborts. */
  signal?: AbortSignal;
  /** How long to wait for the response. @default no limit; 30 seconds in a flow */
  timeoutMs?: number;
}

/** The options of `EmailVerificationClient`. `signal` and `timeoutMs` serve each call that has none. */
export interface EmailVerificationClientOptions extends CallOptions {
  /** Where the routes are, such as `/email-verification` or `https://api.acme.example/v1/email-verification`. */
  baseUrl: string;
  /** Where the token is kept. Give `sessionStorage` to survive a reload. @default this object's memory */
  storage?: ClientStorage;
  /** Headers for every call, such as `Authorization`. */
  headers?: Supplied<Record<string, string>>;
  /** `'include'` when the token travels in a cookie and the API has another origin. */
  credentials?: 'include' | 'omit' | 'same-origin';
  /** Takes our JSON out of the envelope of an app that wraps its responses. */
  // oxlint-disable-next-line typescript/no-explicit-any -- so that `(body) => body.data` compiles
  unwrap?: (body: any) => unknown;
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
