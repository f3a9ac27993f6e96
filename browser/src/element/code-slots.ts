import {
  applyEdit,
  editBetween,
  fitsSlots,
  selectSlot,
  slotAfterArrow,
  type CodeEntry,
  type CodeText,
} from './code-editing';
import { create, write } from './dom';

const MAX_SLOTS = 12;
const MAX_WIDE_SLOTS = 8;
const ARROWS: Partial<Record<string, -1 | 1>> = { ArrowLeft: -1, ArrowRight: 1 };
const EMPTY: CodeEntry = { value: '', start: 0, end: 0, newDigits: 0, gap: 0 };

/** One real input under a row of boxes that only show its digits, so that paste, autofill and screen readers work. */
export class CodeSlots {
  // No maxlength: it would cut a pasted text that holds the code.
  readonly input = create('input', {
    id: 'code',
    name: 'otp',
    part: 'input code-input',
    inputmode: 'numeric',
    autocomplete: 'one-time-code',
    spellcheck: 'false',
    'aria-describedby': 'hint code-error',
  });
  readonly #row = create('div', { part: 'slots', 'aria-hidden': 'true' });
  readonly root = create('div', { id: 'field', dir: 'ltr' }, this.input, this.#row);
  #length = 0;
  /** The field as the last edit left it, with the selection that the next edit begins from. */
  #entry = EMPTY;
  /** Between `beforeinput` and `input`. */
  #isEditing = false;
  #isComposing = false;
  /** Set from a click until the browser has finished with it. */
  #clickedSlot: number | undefined;

  /** Called after each edit that is not ignored, and told whether it completed a new code. */
  onEdit: ((isComplete: boolean) => void) | undefined;

  constructor() {
    const { input } = this;
    const finishEdit = (): void => {
      const entry = this.#isComposing ? undefined : this.#finishEdit();
      this.draw(this.#length);
      if (entry) this.onEdit?.(entry.isComplete);
    };
    input.addEventListener('beforeinput', () => this.#beginEdit());
    input.addEventListener('input', finishEdit);
    // Changing the text would break off an input method's composition, so all of that is one edit.
    input.addEventListener('compositionstart', () => {
      this.#beginEdit();
      this.#isComposing = true;
    });
    input.addEventListener('compositionend', () => {
      this.#isComposing = false;
      finishEdit();
    });
    input.addEventListener('keydown', (event) => this.#pressKey(event));
    input.addEventListener('click', (event) => this.#click(event));
    for (const type of ['focus', 'blur', 'keyup', 'select', 'selectionchange']) {
      input.addEventListener(type, () => this.#followSelection());
    }
  }

  clear(): void {
    this.input.value = '';
    this.#entry = EMPTY;
  }

  draw(length: number): void {
    const { value, start, end } = this.#isComposing && !this.#fits ? this.#entry : this.#text;
    if (length !== this.#length) {
      this.#row.replaceChildren(...Array.from({ length }, () => create('span', {})));
      this.#length = length;
    }
    this.root.classList.toggle('slotted', length <= MAX_SLOTS && fitsSlots(value, length));
    this.root.classList.toggle('long', length > MAX_WIDE_SLOTS);
    const first = Math.min(start, length - 1);
    const last = Math.max(first, end - 1);
    const hasFocus = this.#hasFocus;
    const digits = value.slice(0, start) + ' '.repeat(this.#entry.gap) + value.slice(start);
    for (const [index, slot] of Array.from(this.#row.children).entries()) {
      write(slot, [digits.charAt(index).trim()]);
      slot.part.value = hasFocus && index >= first && index <= last ? 'slot active-slot' : 'slot';
    }
  }

  get #text(): CodeText {
    const { value, selectionStart, selectionEnd } = this.input;
    return { value, start: selectionStart ?? 0, end: selectionEnd ?? 0 };
  }

  get #fits(): boolean {
    return fitsSlots(this.input.value, this.#length);
  }

  get #hasFocus(): boolean {
    return (this.input.getRootNode() as ShadowRoot).activeElement === this.input;
  }

  #beginEdit(): void {
    if (this.#isComposing) return;
    this.#settleSelection();
    this.#entry = { ...this.#entry, ...this.#text };
    this.#isEditing = true;
  }

  /** Puts our own result in place of the browser's. It returns nothing for an edit that is ignored. */
  #finishEdit(): ReturnType<typeof applyEdit> {
    const before = this.#entry;
    const after = this.#text;
    const wasAnnounced = this.#isEditing;
    this.#isEditing = false;
    // Firefox repeats `input` after a composition.
    if (!wasAnnounced && after.value === before.value) return undefined;
    // A password manager sets the whole text, with no `beforeinput`.
    const edit = wasAnnounced
      ? editBetween(before, after)
      : { start: 0, end: before.value.length, text: after.value };
    const entry = applyEdit(before, edit, this.#length);
    this.#entry = entry ?? before;
    this.#show(this.#entry);
    return entry;
  }

  #pressKey(event: KeyboardEvent): void {
    this.#settleSelection();
    const step = ARROWS[event.key];
    const isModified = event.shiftKey || event.ctrlKey || event.altKey || event.metaKey;
    if (!step || isModified || this.#isComposing || !this.#fits) return;
    // The browser would only shrink the selected digit to a caret.
    event.preventDefault();
    this.#select(slotAfterArrow(this.#text, step));
  }

  /** The input's own text is invisible, so the slot that was pressed decides what is selected. */
  #click({ clientX, detail }: MouseEvent): void {
    if (detail !== 1 || !this.#row.offsetWidth) return;
    const { left, width } = this.#row.getBoundingClientRect();
    this.#clickedSlot = Math.floor(((clientX - left) / width) * this.#length);
    this.#followSelection();
    // After a click on selected text, WebKit moves the caret once the handlers have run.
    setTimeout(() => this.#settleSelection());
  }

  #settleSelection(): void {
    this.#followSelection();
    this.#clickedSlot = undefined;
  }

  #followSelection(): void {
    const { start, end } = this.#text;
    const slot = this.#clickedSlot ?? (start === end ? start : undefined);
    if (this.#isComposing || (this.#entry.gap && slot === this.#entry.start)) {
      return this.draw(this.#length);
    }
    this.#select(slot);
  }

  /** Closes the gap, and selects `slot` if there is one. */
  #select(slot: number | undefined): void {
    this.#entry = { ...this.#entry, gap: 0 };
    if (slot === undefined) return this.draw(this.#length);
    this.#show(selectSlot({ value: this.input.value, start: slot, end: slot }, this.#length));
  }

  #show({ value, start, end }: CodeText): void {
    if (value !== this.input.value) this.input.value = value;
    const now = this.#text;
    // In Safari, setting a selection takes the focus.
    if (this.#hasFocus && (start !== now.start || end !== now.end)) {
      // Backward, so that Shift and the left arrow extend it.
      this.input.setSelectionRange(start, end, 'backward');
    }
    this.draw(this.#length);
  }
}
