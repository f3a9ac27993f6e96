import { Logger } from '@nestjs/common';
import { EmailVerificationException } from './email-verification.exception';

/** Writes through whatever logger the app has installed. */
export const logger = new Logger('EmailVerification');

const MAX_CAUSE_LENGTH = 500;
const REPEAT_AFTER_MS = 30_000;
const HIDDEN = '[hidden]';

/** Text with its line breaks and control characters turned into spaces, fit for a header or a log. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}

/**
 * The message of an error on one line, without addresses or the `hidden` values. Never log the error
 * itself: those of drivers and mail APIs carry query parameters and email bodies.
 */
export function describeError(error: unknown, ...hidden: string[]): string {
  const { message, code, name } = Object(error) as Record<string, unknown>;
  const text = [message, code, error, name].find(
    (part): part is string => typeof part === 'string' && part !== '',
  );
  const redacted = hidden
    .filter((value) => value !== '')
    .reduce((rest, value) => rest.replaceAll(value, HIDDEN), text ?? 'no message');
  return withoutAddresses(oneLine(redacted)).slice(0, MAX_CAUSE_LENGTH);
}

/** Hides each word that is an address. A server may quote one in another case, script or escaping. */
export function withoutAddresses(text: string): string {
  return text.replace(/[^\s<>"]+/g, (word) => (/.(@|%40)./.test(word) ? HIDDEN : word));
}

/** Logs the failure of work that no caller awaits. Our own errors are already logged. */
export function logUnexpected(error: unknown): void {
  if (error instanceof EmailVerificationException) return;
  logger.error(`Background work failed: ${describeError(error)}`);
}

/** Logs an error that every request would repeat, at most once in 30 seconds. */
export class OutageLog {
  private lastMessage = '';
  private lastAt = 0;

  report(message: string): void {
    const now = performance.now();
    if (message === this.lastMessage && now < this.lastAt + REPEAT_AFTER_MS) return;
    this.lastMessage = message;
    this.lastAt = now;
    logger.error(message);
  }
}
