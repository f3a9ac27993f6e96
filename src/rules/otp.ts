import { EmailVerificationException } from '../common/email-verification.exception';
import { replaceSeparators } from '../protocol/code-separators';
import { isText } from './text-field';

const DIGIT = /^\p{Nd}$/u;

/** Turns a code as a person typed it into `length` ASCII digits, or throws `otp_malformed`. */
export function normalizeOtp(typed: string, length: number): string {
  const characters = isText(typed) ? Array.from(replaceSeparators(typed, '')) : [];
  if (characters.length !== length || !characters.every((character) => DIGIT.test(character))) {
    throw new EmailVerificationException('otp_malformed', {
      message: `The code must be ${length} digits and nothing else.`,
    });
  }
  return characters.map(digitValue).join('');
}

// Unicode encodes the digits of every script as a run from 0 to 9; some runs follow each other.
function digitValue(digit: string): number {
  const codePoint = digit.codePointAt(0) ?? 0;
  let zero = codePoint;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return (codePoint - zero) % 10;
}
