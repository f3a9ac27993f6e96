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
