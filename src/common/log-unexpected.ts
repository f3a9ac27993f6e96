import { EmailVerificationException } from './email-verification.exception';
import { describeError, logger } from './logger';

/** Ends the failure of work that no caller depends on. Our own errors were logged where they arose. */
export function logUnexpected(error: unknown): void {
  if (error instanceof EmailVerificationException) return;
  logger.error(`Background work failed: ${describeError(error)}`);
}
