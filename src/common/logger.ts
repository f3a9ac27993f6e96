import { Logger } from '@nestjs/common';

/** Writes through whatever logger the host has installed. */
export const logger = new Logger('EmailVerification');

const MAX_CAUSE_LENGTH = 500;

/** Text with its line breaks and control characters turned into spaces, fit for a header or a log. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}

/**
 * The message of an error on one line, less the `hidden` values. The error itself is never logged:
 * those of drivers and mail APIs carry query parameters and mail bodies.
 */
export function describeError(error: unknown, ...hidden: string[]): string {
  const { message, code } = Object(error) as { message?: unknown; code?: unknown };
  const text = [message, code, error].find(
    (part): part is string => typeof part === 'string' && part !== '',
  );
  const redacted = hidden.reduce(
    (rest, value) => rest.replaceAll(value, '[hidden]'),
    text ?? 'no message',
  );
  return oneLine(redacted).slice(0, MAX_CAUSE_LENGTH);
}
