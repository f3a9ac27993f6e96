import { hasCode, type VerificationFlowState } from '../../../src/client/internal';
import { languageAt } from './dom';
import { ENGLISH, loadLanguage, withOverrides, type Language, type Overrides } from './messages';
import { present } from './presenter';
import type { Action, Interaction, Presentation } from './presenter.types';
import { reactTo } from './reaction';
import { entryStop, stopInnerTabs, tabStopsIn } from './tab-stops';
import { Timing } from './timing';
import { View } from './view';

interface Host extends HTMLElement {
  readonly email: string;
  readonly readOnly: boolean;
  readonly form: HTMLFormElement | null;
  readonly messages: Overrides | undefined;
}

interface Handlers {
  /** The person has asked for an action. `text` is the address for `start`, and the code for `submit`. */
  onAction(action: Action, text: string): void;
  /** `anchor` is the node at which the browser shows the validation message. */
  onDrawn(validationMessage: string, anchor: HTMLElement): void;
}

/** Keeps the view in step with the flow's state, the language and the time, and hears what the person does in it. */
export class ViewController {
  readonly #host: Host;
  readonly #handlers: Handlers;
  readonly #view: View;
  readonly #timing = new Timing();
  #state: VerificationFlowState = { step: 'address', busy: false, email: '' };
  #language: Language = ENGLISH;
  #interaction: Interaction = {};
  /** The person has used the element, so it may move the focus. */
  #isInUse = false;
  #redraw: number | undefined;
  #lastTab: KeyboardEvent | undefined;

  constructor(host: Host, handlers: Handlers) {
    this.#host = host;
    this.#handlers = handlers;
    this.#view = new View(host.attachShadow({ mode: 'open' }));
    this.#listen();
  }

  /** The state that is shown. */
  get state(): VerificationFlowState {
    return this.#state;
  }

  /** The person has edited a field since the last action. */
  get isEdited(): boolean {
    return !!this.#interaction.isEdited;
  }

  get hasTabStop(): boolean {
    return tabStopsIn(this.#view.root).length > 0;
  }

  /** Draws, and follows the page's language, its Tab key and the time until `signal` aborts. */
  connect(signal: AbortSignal): void {
    const observer = new MutationObserver(() => void this.#followLanguage());
    observer.observe(document.documentElement, { attributeFilter: ['lang'], subtree: true });
    const noteTab = (event: KeyboardEvent): void => {
      if (event.key === 'Tab') this.#lastTab = event;
    };
    addEventListener('keydown', noteTab, { capture: true, signal });
    signal.addEventListener('abort', () => {
      clearTimeout(this.#redraw);
      observer.disconnect();
    });
    this.followAttributes();
  }

  followAttributes(): void {
    void this.#followLanguage();
    this.draw();
  }

  show(state: VerificationFlowState): void {
    const reaction = reactTo(this.#state, state, {
      action: this.#interaction.action,
      isInUse: this.#isInUse,
      autofocus: this.#host.autofocus,
      hasFocus: !!this.#host.shadowRoot?.activeElement,
      typedEmail: this.#view.email.value,
      pageEmail: this.#host.email,
    });
    if (state.proof && state.proof !== this.#state.proof) this.#isInUse = false;
    this.#state = state;
    // The person has changed the code while it was being checked.
    if (this.#interaction.isEdited && hasCode(state.error, 'otp_incorrect')) {
      this.#interaction.corrected = state.error;
    }
    this.#timing.readClock();
    if (reaction.startsAfresh) {
      this.#interaction.required = false;
      this.#view.slots.clear();
      this.#timing.startWaiting();
    }
    if (reaction.email !== undefined) this.#view.email.value = reaction.email;
    this.draw();
    if (reaction.logsError) console.error(state.error);
    if (reaction.movesFocus) this.#host.focus();
    if (reaction.pointsAt) this.#view.pointAtError(reaction.pointsAt);
  }

  draw(): void {
    const shown = this.#present();
    this.#view.draw(shown);
    clearTimeout(this.#redraw);
    if (this.#host.isConnected && shown.changesInMs !== undefined) {
      this.#redraw = setTimeout(() => this.draw(), shown.changesInMs);
    }
    this.#handlers.onDrawn(shown.validationMessage, this.#view.focusTarget(shown.focus));
  }

  focus(options?: FocusOptions): void {
    const entry = entryStop(this.#view.root, this.#lastTab);
    (entry ?? this.#view.focusTarget(this.#present().focus)).focus(options);
  }

  setDisabled(isDisabled: boolean): void {
    this.#view.root.disabled = isDisabled;
  }

  /** Forgets what the person has typed and done. */
  reset(): void {
    this.#isInUse = false;
    this.#interaction = {};
    this.showPageEmail();
  }

  showPageEmail(): void {
    this.#view.email.value = this.#host.email;
  }

  /** Shows the next call as a request for a code, and leaves the focus where it is. */
  noteAutoSend(): void {
    this.#interaction = { action: 'start', isAutoSend: true };
  }

  /** Does what the step's main button would, if the person has typed anything. */
  advance(): void {
    const { focus, link } = this.#present();
    const target = this.#view.focusTarget(focus);
    const isFilled = target instanceof HTMLInputElement && target.value.trim();
    if (isFilled && link.isHidden) target.form?.requestSubmit();
    else this.showRequired();
  }

  showRequired(): void {
    this.#interaction.required = true;
    this.draw();
    this.#host.focus();
  }

  #listen(): void {
    const { root, steps, email, slots, resend, backs, startHere, suggestions } = this.#view;
    on(steps.address, 'submit', () => this.#act('start'));
    on(steps.code, 'submit', () => {
      const { action, isDisabled } = this.#present().code.main;
      // A code waits its turn behind a call that is under way. A second email must not.
      if (action === 'submit' || !isDisabled) this.#act(action);
    });
    on(resend, 'click', () => this.#act('resend'));
    for (const button of [...backs, startHere]) on(button, 'click', () => this.#act('back'));
    for (const button of suggestions) {
      on(button, 'click', () => {
        email.value = button.value;
        this.#act('start');
      });
    }
    email.addEventListener('input', () => {
      this.#timing.noteTyping();
      this.#noteEdit();
    });
    slots.onEdit = (isComplete) => {
      this.#noteEdit();
      if (isComplete) this.#act('submit');
    };
    // To the page, `input` means that the proof has changed.
    root.addEventListener('input', (event) => event.stopPropagation());
    stopInnerTabs(root);
  }

  #act(action: Action): void {
    this.#isInUse = true;
    this.#interaction = { action };
    this.#handlers.onAction(action, this.#view[action === 'submit' ? 'code' : 'email'].value);
  }

  #noteEdit(): void {
    this.#interaction = {
      ...this.#interaction,
      required: false,
      isEdited: true,
      corrected: this.#state.error,
    };
    this.draw();
  }

  async #followLanguage(): Promise<void> {
    const wanted = languageAt(this.#host);
    const language = await loadLanguage(wanted);
    if (wanted !== languageAt(this.#host)) return;
    this.#language = language;
    this.draw();
  }

  #present(): Presentation {
    const { email, readOnly, form, messages } = this.#host;
    return present({
      state: this.#state,
      interaction: this.#interaction,
      typedEmail: this.#view.email.value,
      hasPageEmail: !!email,
      isReadOnly: readOnly && !!email,
      isInForm: !!form,
      language: withOverrides(this.#language, messages),
      time: this.#timing.read(),
    });
  }
}

/** Handles an event in place of the browser, unless its button is disabled. */
function on(target: Element, type: string, handle: () => void): void {
  target.addEventListener(type, (event) => {
    event.preventDefault();
    if (target.ariaDisabled !== 'true') handle();
  });
}
