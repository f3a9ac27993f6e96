import { findCode, withoutSeparators } from '../../../src/client/internal';

/** The code field's text and selection. */
export interface CodeText {
  value: string;
  start: number;
  end: number;
}

export interface CodeEntry extends CodeText {
  /** How many of the first digits were entered after the field last held a whole code. */
  newDigits: number;
  /** How many slots at the caret are empty, with digits after them. Typing fills those first. */
  gap: number;
}

/** Whether slots can show a text. Any other text appears as it is, for the person to correct. */
export function fitsSlots(text: string, length: number): boolean {
  return text.length <= length && !/\P{Nd}/u.test(text);
}

/** Slots have no room for a caret between them, so a caret selects the digit after it, or the last of a whole code. */
export function selectSlot(text: CodeText, length: number): CodeText {
  const { value } = text;
  if (text.start !== text.end || !fitsSlots(value, length)) return text;
  const start = Math.max(0, Math.min(text.start, value.length, length - 1));
  return { value, start, end: Math.min(start + 1, value.length) };
}

/** The slot that an arrow key leads to. From a selection of several, that is its first or last. */
export function slotAfterArrow({ start, end }: CodeText, step: -1 | 1): number {
  if (end - start <= 1) return start + step;
  return step < 0 ? start : end - 1;
}

/** An edit: `text` takes the place of the characters from `start` to `end`. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** What the browser did to the field, from its text before and after. */
export function editBetween(before: CodeText, { value, end: caret }: CodeText): Edit {
  const start = Math.min(before.start, caret);
  const end = before.value.length - (value.length - caret);
  const text = value.slice(start, caret);
  const explainsIt =
    end >= start && before.value.slice(0, start) + text + before.value.slice(end) === value;
  // Autofill and undo may change any part.
  return explainsIt ? { start, end, text } : { start: 0, end: before.value.length, text: value };
}

/**
 * The field after an edit, or nothing if the edit is ignored. A code `isComplete`, and is submitted
 * unasked, only if all its digits are new: someone who corrects one may want to correct another.
 */
export function applyEdit(
  before: CodeEntry,
  { start, end, text }: Edit,
  length: number,
): (CodeEntry & { isComplete: boolean }) | undefined {
  const result = (
    value: string,
    caret: number,
    newDigits: number,
    gap: number = 0,
  ): CodeEntry & { isComplete: boolean } => {
    const isComplete = newDigits === length;
    const atCaret = { value, start: caret, end: caret };
    const selected = gap ? atCaret : selectSlot(atCaret, length);
    return { ...selected, newDigits: isComplete ? 0 : newDigits, gap, isComplete };
  };

  // A pasted code replaces any digits that are there.
  const code = findCode(text, length);
  if (code) return result(code, length, length);
  const digits = withoutSeparators(text);
  if (text && !/\p{Nd}/u.test(digits)) return undefined;

  const head = before.value.slice(0, start);
  if (fitsSlots(before.value, length)) {
    // Several digits at once fill the slots as if they were typed.
    const replacedEnd = end - start === 1 ? Math.max(end, start + digits.length) : end;
    const value = head + digits + before.value.slice(replacedEnd);
    const caret = start + digits.length;
    const newDigits =
      start > before.newDigits
        ? before.newDigits
        : caret + Math.max(0, before.newDigits - replacedEnd);
    // The digits after a deleted one keep their slots, or the next digit would replace a right one.
    const gap = caret < value.length ? before.gap + before.value.length - value.length : 0;
    if (fitsSlots(value, length)) return result(value, caret, newDigits, Math.max(0, gap));
  }

  const value = head + text + before.value.slice(end);
  const cleaned = withoutSeparators(value);
  return fitsSlots(cleaned, length)
    ? result(cleaned, cleaned.length, 0)
    : result(value, start + text.length, 0);
}
