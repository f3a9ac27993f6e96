import { findCode, withoutSeparators } from '../../../src/client/internal';
import { create, write } from './dom';

const MAX_SLOTS = 12;
const MAX_WIDE_SLOTS = 8;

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

  constructor() {
    const { input } = this;
    input.addEventListener('input', (event) => {
      // A pasted code replaces any digits that are there.
      const code = findCode(event.data ?? '', this.#length) ?? findCode(input.value, this.#length);
      const digits = code ?? withoutSeparators(input.value);
      if (digits !== input.value && this.#fits(digits) && !event.isComposing) input.value = digits;
      if (code) input.form?.requestSubmit();
    });
    // The input's own text is invisible, so the slot that was pressed decides where the caret goes.
    input.addEventListener('click', ({ clientX, detail }) => {
      const { left, width } = input.getBoundingClientRect();
      const index = Math.floor(((clientX - left) / width) * this.#length);
      if (detail === 1 && this.#fits(input.value)) input.setSelectionRange(index, index + 1);
    });
    for (const type of ['focus', 'blur', 'keyup', 'click', 'select', 'selectionchange']) {
      input.addEventListener(type, () => this.draw(this.#length));
    }
  }

  draw(length: number): void {
    const { value, selectionStart, selectionEnd } = this.input;
    if (length !== this.#length) {
      this.#row.replaceChildren(...Array.from({ length }, () => create('span', {})));
      this.#length = length;
    }
    // Text that the slots cannot show appears in the input itself, for the person to correct.
    this.root.classList.toggle('slotted', length <= MAX_SLOTS && this.#fits(value));
    this.root.classList.toggle('long', length > MAX_WIDE_SLOTS);
    const first = Math.min(selectionStart ?? 0, length - 1);
    const last = Math.max(first, (selectionEnd ?? 0) - 1);
    const hasFocus = this.input.matches(':focus');
    for (const [index, slot] of Array.from(this.#row.children).entries()) {
      write(slot, [value.charAt(index)]);
      slot.part.value = hasFocus && index >= first && index <= last ? 'slot active-slot' : 'slot';
    }
  }

  #fits(text: string): boolean {
    return text.length <= this.#length && !/\P{Nd}/u.test(text);
  }
}
