import type { PostStatus } from '../../../src/client/internal';
import { RouteAnswer } from './route-answer';

// Long enough for a slow server. It must end, since the person may have stopped the navigation.
const RESUBMIT_AFTER_MS = 10_000;

interface Control extends HTMLElement {
  readonly form: HTMLFormElement | null;
  readonly value: string;
}

interface Handlers {
  /** The form's button was pressed with no proof. The browser shows no bubble. */
  onEarlySubmit(): void;
  /** A script has posted the proof, its route may have answered, and the form has not been reset. */
  onAnswered?(): void;
}

/** Watches the form around the element: it is submitted only with a proof, and only once. */
export class FormListeners {
  readonly #control: Control;
  readonly #handlers: Handlers;
  #lastSubmit: Event | undefined;
  #answer: RouteAnswer | undefined;
  #isPressing = false;

  constructor(control: Control, handlers: Handlers) {
    this.#control = control;
    this.#handlers = handlers;
  }

  get postStatus(): PostStatus | undefined {
    return this.#answer?.status;
  }

  /** Listens until `signal` aborts. An earlier submit no longer counts. */
  connect(signal: AbortSignal): void {
    const control = this.#control;
    this.#forgetSubmit();
    // In the capture phase, so that the page's own handlers see no submit that we stop.
    const options = { capture: true, signal };
    const root = control.getRootNode() as Document;

    root.addEventListener(
      'click',
      (event) => {
        const button = (event.target as Element).closest?.<HTMLButtonElement>('button, input');
        if (!button?.form || button.form !== control.form) return;
        if (button.type === 'reset') this.#forgetSubmit();
        if (!/^(submit|image)$/.test(button.type)) return;
        // The second half of a double click, also where a script posts the form.
        if (event.detail > 1 && control.value && this.#lastSubmit) event.preventDefault();
        this.#isPressing = true;
        setTimeout(() => (this.#isPressing = false));
      },
      options,
    );

    // A script's `checkValidity()` fires `invalid` too, and must send no email.
    control.addEventListener(
      'invalid',
      (event) => {
        if (!this.#isPressing) return;
        event.preventDefault();
        this.#handlers.onEarlySubmit();
      },
      options,
    );

    // Browsers skip our validity if the form has `novalidate`, or the element `readonly`.
    root.addEventListener(
      'submit',
      (event) => {
        if (event.target !== control.form || control.matches(':disabled')) return;
        const isEarly = !control.value && !event.submitter?.hasAttribute('formnovalidate');
        if (!isEarly && !(control.value && this.#isNavigating(event.timeStamp))) {
          this.#lastSubmit = event;
          if (control.value) this.#awaitAnswer(event);
          return;
        }
        event.preventDefault();
        event.stopImmediatePropagation();
        if (isEarly) this.#handlers.onEarlySubmit();
      },
      options,
    );
  }

  /** Whether the form was submitted since the last call. A reset button starts the count again. */
  takeSubmit(): boolean {
    const wasSubmitted = this.#lastSubmit !== undefined;
    this.#forgetSubmit();
    return wasSubmitted;
  }

  #forgetSubmit(): void {
    this.#lastSubmit = undefined;
    this.#answer?.stop();
  }

  #awaitAnswer(submit: Event): void {
    this.#answer?.stop();
    this.#answer = new RouteAnswer(() => submit.defaultPrevented && this.#handlers.onAnswered?.());
  }

  #isNavigating(now: number): boolean {
    const last = this.#lastSubmit;
    return !!last && !last.defaultPrevented && now < last.timeStamp + RESUBMIT_AFTER_MS;
  }
}
