import {
  hasCode,
  LookUpRetry,
  readLink,
  supply,
  VerificationFlow,
  type ElementFlowOptions,
  type ProofSource,
  type Supplied,
  type VerificationFlowOptions,
  type VerificationFlowState,
} from '../../../src/client/internal';
import { PROOF_FIELD } from '../../../src/protocol/wire-names';
import { decideAutoSend } from './auto-send';
import { DEFAULT_BASE_URL } from './base-url';
import { create, languageAt } from './dom';
import { FormListeners } from './form-listeners';
import { ENGLISH, loadLanguage, withOverrides, type Language, type Overrides } from './messages';
import { pageScriptsHaveRun } from './page-scripts';
import { present } from './presenter';
import type { Action, Interaction, Presentation } from './presenter.types';
import { reactTo } from './reaction';
import { ReflectingElement } from './reflecting-element';
import { Timing } from './timing';
import { View } from './view';

const BUBBLING = { bubbles: true, composed: true };

/**
 * `<email-verification>` runs the whole flow, and is a form control whose value is the proof. It emits
 * `input` and `change` when the proof appears or goes, `verified` with `{ email, proof, source }`, and
 * `statechange` with the flow's state.
 */
export class EmailVerificationElement extends ReflectingElement {
  static readonly formAssociated = true;

  readonly #internals = this.attachInternals();
  readonly #view = new View(this.attachShadow({ mode: 'open' }));
  readonly #timing = new Timing();
  // Password managers look for the username in the form's light DOM. With no name, it is not posted.
  readonly #username = create('input', { autocomplete: 'username', hidden: '' });
  readonly #lookUpRetry = new LookUpRetry(() => this.headers);
  #token = '';
  /** The token that the current flow has been given. */
  #adoptedToken = '';
  #headers: Supplied<Record<string, string>> | undefined;
  #fields: Supplied<Record<string, unknown>> | undefined;
  #messages: Overrides | undefined;
  #options: Partial<VerificationFlowOptions> | undefined;
  #flow: VerificationFlow | undefined;
  #state: VerificationFlowState = { step: 'address', busy: false, email: '' };
  #language: Language = ENGLISH;
  #interaction: Interaction = {};
  /** The person has used the element, so it may move the focus. */
  #isInUse = false;
  #isFromLink = false;
  /** The purpose and address for which `auto-send` has had its turn. */
  #autoSent: string | undefined;
  #hasAutofocused = false;
  #proofSource: ProofSource = 'storage';
  #announcedProof: string | undefined;
  #redraw: number | undefined;
  #connection: AbortController | undefined;
  #formListeners: FormListeners | undefined;

  constructor() {
    super();
    this.#listen();
  }

  /** The token that your own route has returned, to continue its challenge. Setting it writes no attribute. */
  get token(): string {
    return this.#token;
  }
  set token(token: string | null | undefined) {
    this.#token = token ?? '';
    // After the script has set its other properties, since a restore for `email` would remove a bad token's error.
    queueMicrotask(() => this.#hasNewToken && void this.#restore());
  }

  get #hasNewToken(): boolean {
    return !!this.#token && this.#token !== this.#adoptedToken;
  }

  /** Headers for every call. */
  get headers(): Supplied<Record<string, string>> | undefined {
    return this.#headers;
  }
  set headers(headers) {
    this.#headers = headers;
    if (this.#flow) void this.#lookUpRetry.retryIfChanged(this.#flow);
  }

  /** Extra fields for each `/request`, such as a captcha's answer. */
  get fields(): Supplied<Record<string, unknown>> | undefined {
    return this.#fields;
  }
  set fields(fields) {
    this.#fields = fields;
  }

  /** Your own words, by message name or error code. */
  get messages(): Overrides | undefined {
    return this.#messages;
  }
  set messages(messages) {
    this.#messages = messages;
    this.#draw();
  }

  /** Further options of the flow, such as `unwrap` or `storage`. Changes after the first are read when the element is next added to a page. */
  get options(): Partial<VerificationFlowOptions> | undefined {
    return this.#options;
  }
  set options(options) {
    // Only the first restarts the flow, because a framework may pass a new object at each render.
    if (options && !this.#options && this.#connection) this.#connect();
    this.#options = options;
  }

  /** The flow's state. */
  get state(): VerificationFlowState {
    return this.#state;
  }

  /** The proof, or an empty string. Setting an empty string forgets the proof; any other value is ignored. */
  get value(): string {
    return this.#state.proof ?? '';
  }
  set value(value) {
    if ((value === '' || value === null) && this.value) void this.#flow?.back();
  }

  /** The form that gets the proof. */
  get form(): HTMLFormElement | null {
    return this.#internals.form;
  }
  // React sets `form="id"` as a property.
  set form(id: HTMLFormElement | string | null) {
    if (typeof id === 'string') this.setAttribute('form', id);
  }

  /** `valueMissing` until there is a proof. */
  get validity(): ValidityState {
    return this.#internals.validity;
  }

  /** Why the form cannot be submitted yet, or an empty string. */
  get validationMessage(): string {
    return this.#internals.validationMessage;
  }

  /** Whether there is a proof, or the element is disabled. If not, it fires `invalid`. */
  checkValidity(): boolean {
    return this.#internals.checkValidity() && (!!this.value || this.matches(':disabled'));
  }

  /** As `checkValidity`, and tells the person what is missing. */
  reportValidity(): boolean {
    const isValid = this.checkValidity();
    if (!isValid) this.#showRequired();
    return isValid;
  }

  /** Forgets the challenge and the proof of this `purpose`, in every tab. For sign-out. */
  clear(): Promise<void> {
    this.#token = this.#adoptedToken = '';
    this.#resetInputs();
    if (this.#flow) return this.#flow.clear();
    const flow = this.#newFlow();
    return flow.clear().then(flow.destroy);
  }

  /** Moves the focus to the field of the current step. */
  override focus(options?: FocusOptions): void {
    this.#view.focusTarget(this.#present().focus).focus(options);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#connect();
  }

  disconnectedCallback(): void {
    this.#connection?.abort();
    this.#connection = undefined;
  }

  attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (before === value) return;
    if (name === 'email') this.#view.email.value = this.email;
    if (name === 'token') this.token = value;
    if (!this.#connection) return;
    if (/^(base-url|purpose|credentials)$/.test(name)) return this.#connect();
    // A new token has a restore on its way.
    if ((name === 'email' || name === 'auto-send') && !this.#hasNewToken) void this.#restore();
    if (name === 'autofocus') this.#autofocus();
    void this.#followLanguage();
    this.#draw();
  }

  formResetCallback(): void {
    // React resets a form after its action, even a refused one. So the server says whether the proof is spent.
    const wasSubmitted = this.#formListeners?.takeSubmit();
    this.#resetInputs();
    void (wasSubmitted ? this.#flow?.restore() : this.#flow?.back())?.then(
      () => (this.#view.email.value = this.email),
    );
  }

  formAssociatedCallback(): void {
    this.#draw();
  }

  formDisabledCallback(disabled: boolean): void {
    this.#view.root.disabled = disabled;
  }

  #resetInputs(): void {
    this.#isInUse = false;
    this.#interaction = {};
    this.#view.email.value = this.email;
  }

  #connect(): void {
    this.#connection?.abort();
    const { signal } = (this.#connection = new AbortController());
    const observer = new MutationObserver(() => void this.#followLanguage());
    observer.observe(document.documentElement, { attributeFilter: ['lang'], subtree: true });
    signal.addEventListener('abort', () => {
      clearTimeout(this.#redraw);
      observer.disconnect();
      this.#flow?.destroy();
      this.#flow = undefined;
      this.#adoptedToken = '';
    });
    this.#formListeners = new FormListeners(this, signal, () => this.#advance());
    // Back from the page that the form led to. A new flow shows the proof only if it is unspent.
    addEventListener('pageshow', ({ persisted }) => persisted && this.#connect(), { signal });
    void this.#followLanguage();
    this.#draw();
    // After the script that has added the element has also set its properties.
    queueMicrotask(() => {
      if (signal.aborted) return;
      this.#flow = this.#newFlow();
      this.#flow.subscribe((state) => this.#show(state));
      void this.#restore();
      this.#autofocus();
    });
  }

  #autofocus(): void {
    if (!this.autofocus || this.#hasAutofocused) return;
    this.#hasAutofocused = true;
    // The script may have loaded so late that the person is already in another field.
    if (!document.activeElement?.matches('input, textarea, select')) this.focus();
  }

  #newFlow(): VerificationFlow {
    const options: ElementFlowOptions = {
      baseUrl: this.getAttribute('base-url') ?? DEFAULT_BASE_URL,
      purpose: this.purpose || undefined,
      credentials: (this.credentials || undefined) as RequestCredentials | undefined,
      // A link or a reload makes calls too, before the page's scripts could set `headers`.
      headers: async () => {
        await pageScriptsHaveRun();
        return this.#lookUpRetry.headers();
      },
      fields: async () => ({
        locale: languageAt(this) || undefined,
        ...(await supply(this.fields)),
      }),
      pageEmail: () => this.email,
      isEmailFixed: () => this.readOnly,
      onProof: (source) => (this.#proofSource = source),
      ...this.options,
    };
    return new VerificationFlow(options);
  }

  async #restore(): Promise<void> {
    const flow = this.#flow;
    if (!flow) return;
    this.#isFromLink ||= !!readLink();
    // In place of a restore, which would first show what storage holds, perhaps of another account.
    const isAdopting = this.#hasNewToken;
    this.#adoptedToken = this.#token;
    await (isAdopting ? flow.adopt(this.#token) : flow.restore());
    await pageScriptsHaveRun();
    if (flow !== this.#flow) return;
    const { autoSend, email } = this;
    const turn = `${this.purpose} ${email}`;
    const page = {
      autoSend,
      email,
      isFromLink: this.#isFromLink,
      hasToken: !!this.#token,
      hadTurn: turn === this.#autoSent,
    };
    const decision = decideAutoSend(page, flow.state, Date.now());
    if (decision !== 'wait') this.#autoSent = turn;
    if (decision !== 'send') return;
    this.#interaction = { action: 'start' };
    await flow.start(email);
  }

  #listen(): void {
    const { root, steps, email, slots, resend, backs, startHere, suggestions } = this.#view;
    const on = (target: Element, type: string, handle: () => void): void =>
      target.addEventListener(type, (event) => {
        event.preventDefault();
        if (target.ariaDisabled !== 'true') handle();
      });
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
  }

  #noteEdit(): void {
    this.#interaction = {
      ...this.#interaction,
      required: false,
      isEdited: true,
      corrected: this.#state.error,
    };
    this.#draw();
  }

  /** Does what the person has asked for. */
  #act(action: Action): void {
    const flow = this.#flow;
    if (!flow) return;
    this.#isInUse = true;
    this.#interaction = { action };
    // The page may give the same token again, as after a second login.
    if (action === 'back') this.#token = this.#adoptedToken = '';
    if (action === 'start') void flow.start(this.#view.email.value);
    else if (action === 'submit') void flow.submit(this.#view.code.value);
    else if (action === 'back') void flow.back();
    else void sendNewCode(flow);
  }

  /** The form's own button does what ours would, if the person has typed anything. */
  #advance(): void {
    const { step, linkCode } = this.#state;
    const { email, code } = this.#view;
    const input = step === 'code' ? code : email;
    const showsLinkCode = step === 'address' && linkCode;
    if (input.value.trim() && !showsLinkCode) input.form?.requestSubmit();
    else this.#showRequired();
  }

  #showRequired(): void {
    this.#interaction.required = true;
    this.#draw();
    this.focus();
  }

  async #followLanguage(): Promise<void> {
    const wanted = languageAt(this);
    const language = await loadLanguage(wanted);
    if (wanted !== languageAt(this)) return;
    this.#language = language;
    this.#draw();
  }

  #show(state: VerificationFlowState): void {
    const before = this.#state;
    const reaction = reactTo(before, state, {
      action: this.#interaction.action,
      isInUse: this.#isInUse,
      autofocus: this.autofocus,
      hasFocus: !!this.shadowRoot?.activeElement,
      typedEmail: this.#view.email.value,
      pageEmail: this.email,
    });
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
    this.#draw();
    if (reaction.logsError) console.error(state.error);
    if (reaction.movesFocus) this.focus();
    if (reaction.pointsAt) this.#view.pointAtError(reaction.pointsAt);
    // Before `verified`, on which a page may remove the element.
    this.dispatchEvent(new CustomEvent('statechange', { ...BUBBLING, detail: state }));
    this.#announceProof();
  }

  #announceProof(): void {
    const { email, proof } = this.#state;
    if (proof === this.#announcedProof) return;
    this.#announcedProof = proof;
    this.#username.remove();
    if (proof) {
      this.#isInUse = false;
      this.#username.defaultValue = email;
      if (!this.form?.querySelector('[autocomplete~=username]')) this.append(this.#username);
    }
    for (const type of ['input', 'change']) this.dispatchEvent(new Event(type, BUBBLING));
    if (proof) {
      const detail = { email, proof, source: this.#proofSource };
      this.dispatchEvent(new CustomEvent('verified', { ...BUBBLING, detail }));
    }
  }

  #present(): Presentation {
    return present({
      state: this.#state,
      interaction: this.#interaction,
      typedEmail: this.#view.email.value,
      hasPageEmail: !!this.email,
      isReadOnly: this.readOnly && !!this.email,
      isInForm: !!this.form,
      language: withOverrides(this.#language, this.messages),
      time: this.#timing.read(),
    });
  }

  #draw(): void {
    const shown = this.#present();
    this.#view.draw(shown);
    clearTimeout(this.#redraw);
    if (this.#connection && shown.changesInMs !== undefined) {
      this.#redraw = setTimeout(() => this.#draw(), shown.changesInMs);
    }

    // As form data, which needs no `name` attribute.
    const { proof } = this.#state;
    const data = new FormData();
    if (proof) data.set(this.name || PROOF_FIELD, proof);
    this.#internals.setFormValue(data);
    this.#internals.setValidity(
      { valueMissing: !proof },
      shown.validationMessage,
      this.#view.focusTarget(shown.focus),
    );
  }
}

/** Resends, or opens a new challenge if this one has no resend left or has expired. */
async function sendNewCode(flow: VerificationFlow): Promise<void> {
  if (flow.state.resendsRemaining) {
    await flow.resend();
    if (!hasCode(flow.state.error, 'token_invalid')) return;
  }
  await flow.start(flow.state.email);
}
