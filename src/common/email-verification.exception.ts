import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import {
  ERRORS,
  type EmailVerificationErrorCode,
  type EmailVerificationErrorDetails,
} from '../protocol/error-codes';

/**
 * An error of the routes or the service. Nest turns it into
 * `{ statusCode, error, message, errorCode, details }`.
 */
export class EmailVerificationException extends HttpException {
  /** The stable code of the error. */
  override readonly errorCode: EmailVerificationErrorCode;
  /** Details that go with the error; empty for most. */
  readonly details: EmailVerificationErrorDetails;

  constructor(
    errorCode: EmailVerificationErrorCode,
    options: { message?: string; details?: EmailVerificationErrorDetails } = {},
  ) {
    const { message = ERRORS[errorCode].message, details = {} } = options;
    const statusCode = ERRORS[errorCode].status;
    // Nest 10 and 11 drop the `errorCode` option, so the body carries it.
    super({ statusCode, error: STATUS_CODES[statusCode], message, errorCode, details }, statusCode);
    this.errorCode = errorCode;
    this.details = details;
  }

  /** What GraphQL servers copy into the error that they send. */
  get extensions(): Pick<EmailVerificationException, 'errorCode' | 'details'> {
    return { errorCode: this.errorCode, details: this.details };
  }
}
