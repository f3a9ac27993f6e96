import type {
  EmailVerificationErrorCode,
  EmailVerificationErrorDetails,
} from '../protocol/error-codes';

/** The server's codes, and two for when it gave none. */
export type ClientErrorCode = EmailVerificationErrorCode | 'network_error' | 'unexpected_response';

const NAME = 'EmailVerificationClientError';

/** What every call of the client rejects with. */
export class EmailVerificationClientError extends Error {
  override readonly name: string = NAME;
  /** With `unexpected_response`: the message of your app's own 4xx, such as a hook's `ForbiddenException`. Show it as text. */
  declare readonly appMessage?: string;

  constructor(
    message: string,
    /** Branch on this. It may also be your hook's own. `unexpected_response` is a response with none. */
    readonly errorCode: ClientErrorCode,
    /** The HTTP status; 0 when no response came. */
    readonly statusCode: number = 0,
    /** Details that go with the error, such as `retry_after`. */
    readonly details: EmailVerificationErrorDetails = {},
  ) {
    super(message);
  }

  // The element's bundle has its own copy of this class, whose errors must pass `instanceof` too.
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === EmailVerificationClientError
      ? (value as Error | undefined)?.name === NAME || super[Symbol.hasInstance](value)
      : super[Symbol.hasInstance](value);
  }
}

export function networkError(cause: unknown): EmailVerificationClientError {
  return Object.assign(
    new EmailVerificationClientError('The server could not be reached.', 'network_error'),
    { cause },
  );
}

export function hasCode(
  error: unknown,
  ...codes: ClientErrorCode[]
): error is EmailVerificationClientError {
  return error instanceof EmailVerificationClientError && codes.includes(error.errorCode);
}

const LOCAL_MESSAGES = {
  otp_incorrect: 'The code is not correct.',
  attempts_exhausted: 'Too many wrong codes. Start again.',
  already_verified: 'This challenge has already been verified.',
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
export function isTransient(error: unknown): boolean {
  return (
    hasCode(error, 'network_error', 'store_unavailable') ||
    (hasCode(error, 'unexpected_response') && error.statusCode > 500)
  );
}

/** Whether the person must start again. */
export function isFinal(error: unknown): boolean {
  return hasCode(error, 'token_invalid', 'attempts_exhausted', 'already_verified');
}

// The page's own `headers` or `fields` may throw anything.
export function asClientError(cause: unknown): EmailVerificationClientError {
  if (cause instanceof EmailVerificationClientError) return cause;
  const message = cause instanceof Error ? cause.message : String(cause);
  return Object.assign(new EmailVerificationClientError(message, 'unexpected_response'), { cause });
}

/** Not `signal.throwIfAborted()`, which React Native lacks. Its signals have no `reason` either. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

export function abortError(signal: AbortSignal | undefined): EmailVerificationClientError {
  return networkError(signal?.reason ?? new Error('The call was aborted.'));
}
