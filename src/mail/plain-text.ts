import { oneLine } from '../common/logger';

const INVISIBLE = /^[\s\p{Default_Ignorable_Code_Point}]*$/u;

/**
 * The app's text on one line, without the characters that could hide or reorder a part of it.
 * Undefined if that leaves nothing to read, or more than `maxLength` characters.
 */
export function plainLine(text: unknown, maxLength: number): string | undefined {
  if (typeof text !== 'string') return undefined;
  const line = oneLine(text.replace(/\p{Bidi_Control}/gu, ''));
  return INVISIBLE.test(line) || Array.from(line).length > maxLength ? undefined : line;
}
