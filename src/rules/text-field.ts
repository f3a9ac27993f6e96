import { EmailVerificationException } from '../common/email-verification.exception';

export const MAX_FIELD_LENGTH = 1024;

/** Whether a value is a string of bounded length. Check this before any costly work. */
export function isText(value: unknown): value is string {
  return typeof value === 'string' && value.length <= MAX_FIELD_LENGTH;
}

/** The `request_invalid` error for a field. */
export function invalidField(field: string, problem: string): EmailVerificationException {
  return new EmailVerificationException('request_invalid', {
    message: `The field "${field}" ${problem}.`,
    details: { field },
  });
}

/** Says why a value fails `isText`, without repeating it. */
export function textProblem(value: unknown): string {
  if (value === undefined || value === null) return 'is missing';
  if (typeof value === 'string') return `is over ${MAX_FIELD_LENGTH} characters long`;
  if (typeof value === 'number') return 'must be a string, since a number loses leading zeros';
  return 'must be a string';
}

export function requireText(field: string, value: unknown): string {
  if (!isText(value)) throw invalidField(field, textProblem(value));
  return value;
}

export function optionalText(field: string, value: unknown): string | undefined {
  return value === undefined || value === null ? undefined : requireText(field, value);
}
