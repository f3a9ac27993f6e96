import { EmailVerificationException } from './email-verification.exception';
import { describeError, logger } from './logger';

/** Logs the failure of work that no caller awaits. Our own errors are already logged. */
export function logUnexpected(error: unknown): void {
  if (error instanceof EmailVerificationException) return;
  logger.error(`Background work failed: ${describeError(error)}`);
}
