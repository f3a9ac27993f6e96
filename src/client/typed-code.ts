import { replaceSeparators } from '../protocol/code-separators';

const CODE_IN_LINK = /email-verification=[A-Z]{4}\.(\d+)/g;
const DIGITS = /\p{Nd}+/gu;
const GROUPS_OF_DIGITS = /\p{Nd}[\p{Nd} ]*/gu;

/** A code as it was typed, without its spaces, dashes and invisible characters. */
export function withoutSeparators(typed: string): string {
  return replaceSeparators(typed.normalize('NFKC'), '');
}

/** The code in a text such as "Your code is 862 331.", or in a whole email. With two different ones, there is none. */
export function findCode(text: string, length: number | undefined): string | undefined {
  // The surest first: an email's footer may hold another number, such as a postal code.
  const searches = [
    Array.from(text.matchAll(CODE_IN_LINK), ([, code = '']) => code),
    text.match(DIGITS),
    replaceSeparators(text, ' ').match(GROUPS_OF_DIGITS),
  ];
  for (const matches of searches) {
    const codes = (matches ?? []).map(withoutSeparators).filter((code) => code.length === length);
    if (codes.length > 0) return new Set(codes).size === 1 ? codes[0] : undefined;
  }
  return undefined;
}
