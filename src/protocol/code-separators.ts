// The server and the client both use this, so it needs nothing of Node.

/**
 * What may stand between the digits of a code: spaces, invisible characters, dashes, the minus sign,
 * and both widths of the long vowel mark that Japanese keyboards type for a hyphen.
 */
const SEPARATORS = /[\s\p{Default_Ignorable_Code_Point}\p{Cf}\p{Pd}\u2212\u30FC\uFF70]/gu;

export function replaceSeparators(text: string, replacement: string): string {
  return text.replace(SEPARATORS, replacement);
}
