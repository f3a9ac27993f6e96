import {
  readLink,
  supply,
  VerificationFlow,
  type ElementFlowOptions,
  type Supplied,
  type VerificationFlowOptions,
  type VerificationFlowState,
} from '../../../src/client/internal';
import { PROOF_FIELD } from '../../../src/protocol/wire-names';
import { create, languageAt } from './dom';
import { FormListeners } from './form-listeners';
import { ENGLISH, isSetupError, loadLanguage, type Language, type Overrides } from './messages';
import { ReflectingElement } from './reflecting-element';
import { STYLES } from './styles';
import { View, type Interaction } from './view';

// In the copy that the module serves, build.js replaces this with the script's own folder.
const DEFAULT_BASE_URL = '/email-verification';
const TICK_MS = 500;

/**
 * `<email-verification>` runs the whole flow, and is a form control whose value is the proof. It emits
 * `input` and `change` when the proof appears or goes, and `verified` with `{ email, proof }`.
 */
export class EmailVerificationElement extends ReflectingElement {
  static readonly formAssociated = true;

  readonly #internals = this.attachInternals();
  readonly #view = new View();
  // Password managers look for the username in the form's light DOM. With no name, it is not posted.
  readonly #username = create('input', { autocomplete: 'username', hidden: '' });
  #headers: Supplied<Record<string, string>> | undefined;
  #fields: Supplied<Record<string, unknown>> | undefined;
  #messages: Overrides | undefined;
  #options: Partial<VerificationFlowOptions> | undefined;
  #flow: VerificationFlow | undefined;
  #shown: VerificationFlowState = { step: 'address', busy: false, email: '' };
  #language: Language = ENGLISH;
  #interaction: Interaction = {};
  /** The person has used the element, so it may move the focus. */
  #isInUse = false;
  #isFromLink = false;
  /** The purpose and address for which `auto-send` has had its turn. */
  #autoSent: string | undefined;
  #connection: AbortController | undefined;
  #formListeners: FormListeners | undefined;

  constructor() {
    super();
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
    const shadow = this.attachShadow({ mode: 'open' });
    shadow.adoptedStyleSheets = [sheet];
    shadow.append(this.#view.root);
    this.#listen();
  }

  /** Headers for every call. */
  get headers(): Supplied<Record<string, string>> | undefined {
    return this.#headers;
  }
  set headers(headers) {
    this.#headers = headers;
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
    return this.#shown;
  }

  /** The proof, or an empty string. Setting an empty string forgets the proof; any other value is ignored. */
  get value(): string {
    return this.#shown.proof ?? '';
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
    this.#resetInputs();
    if (this.#flow) return this.#flow.clear();
    const flow = this.#newFlow();
    return flow.clear().then(flow.destroy);
  }

  /** Moves the focus to the field of the current step. */
  override focus(options?: FocusOptions): void {
    this.#view.focusOf(this.#shown).focus(options);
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
    if (!this.#connection) return;
    if (/^(base-url|purpose|credentials)$/.test(name)) return this.#connect();
    if (name === 'email' || name === 'auto-send') void this.#restore();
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
    const timer = setInterval(() => this.#draw(), TICK_MS);
    const observer = new MutationObserver(() => void this.#followLanguage());
    observer.observe(document.documentElement, { attributeFilter: ['lang'], subtree: true });
    signal.addEventListener('abort', () => {
      clearInterval(timer);
      observer.disconnect();
      this.#flow?.destroy();
      this.#flow = undefined;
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
    });
  }

  #newFlow(): VerificationFlow {
    const options: ElementFlowOptions = {
      baseUrl: this.getAttribute('base-url') ?? DEFAULT_BASE_URL,
      purpose: this.purpose || undefined,
      credentials: (this.credentials || undefined) as RequestCredentials | undefined,
      headers: async () => ({ ...(await supply(this.headers)) }),
      fields: async () => ({
        locale: languageAt(this) || undefined,
        ...(await supply(this.fields)),
      }),
      pageEmail: () => this.email,
      ...this.options,
    };
    return new VerificationFlow(options);
  }

  async #restore(): Promise<void> {
    const flow = this.#flow;
    if (!flow) return;
    this.#isFromLink ||= !!readLink();
    await flow.restore();
    const { email } = this;
    const { step, busy, expiresAt = 0 } = flow.state;
    const turn = `${this.purpose} ${email}`;
    // If the flow is busy, the person has acted or a newer restore is under way.
    if (!this.autoSend || !email || busy || flow !== this.#flow || turn === this.#autoSent) return;
    this.#autoSent = turn;
    if (this.#isFromLink || step === 'done' || Date.now() < expiresAt) return;
    this.#interaction = { action: 'start' };
    await flow.start(email);
  }

  #listen(): void {
    const { root, steps, email, code, resend, backs, suggestions } = this.#view;
    const on = (
      target: Element,
      type: string,
      act: (flow: VerificationFlow) => Promise<void>,
      action?: Interaction['action'],
    ): void =>
      target.addEventListener(type, (event) => {
        event.preventDefault();
        if (!this.#flow || target.ariaDisabled === 'true') return;
        this.#isInUse = true;
        this.#interaction = { action };
        void act(this.#flow);
      });
    on(steps.address, 'submit', (flow) => flow.start(email.value), 'start');
    on(steps.code, 'submit', (flow) => flow.submit(code.value), 'submit');
    for (const back of backs) on(back, 'click', (flow) => flow.back());
    for (const button of suggestions) {
      on(button, 'click', (flow) => flow.start((email.value = button.value)), 'start');
    }
    on(
      resend,
      'click',
      (flow) => (flow.state.resendsRemaining ? flow.resend() : flow.start(flow.state.email)),
      'resend',
    );
    root.addEventListener('input', (event) => {
      // To the page, `input` means that the proof has changed.
      event.stopPropagation();
      Object.assign(this.#interaction, { required: false, corrected: this.#shown.error });
      this.#draw();
    });
  }

  /** The form's own button does what ours would, if the person has typed anything. */
  #advance(): void {
    const { step, linkCode } = this.#shown;
    const { email, code } = this.#view;
    const input = step === 'code' ? code : email;
    if (input.value.trim() && !linkCode) input.form?.requestSubmit();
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
    const before = this.#shown;
    const { step, busy, error, email, proof } = (this.#shown = state);
    const view = this.#view;
    const hasMoved =
      step !== before.step ||
      state.reference !== before.reference ||
      state.linkCode !== before.linkCode;
    const hasResent = this.#interaction.action === 'resend' && before.busy && !busy && !error;
    if (hasMoved || hasResent) {
      this.#interaction.required = false;
      view.startWaiting();
    }
    // The flow has forgotten the address, as after `clear()` in another tab.
    if (before.email && !email) view.email.value = this.email;
    if (step === 'address' && email && (hasMoved || !this.#isInUse)) view.email.value ||= email;
    view.setClock();
    this.#draw();
    // The person sees only "Something went wrong", so the developer gets the cause.
    if (error && error !== before.error && isSetupError(error)) console.error(error);

    if (this.#isInUse && (hasMoved || hasResent)) this.focus();
    // Not for an error that came by itself, while the person may be typing elsewhere.
    if (this.#isInUse && error && before.busy && step !== 'done') view.pointAtError(step);
    if (proof !== before.proof) this.#announce(email, proof);
  }

  #announce(email: string, proof: string | undefined): void {
    this.#username.remove();
    if (proof) {
      this.#isInUse = false;
      this.#username.defaultValue = email;
      if (!this.form?.querySelector('[autocomplete~=username]')) this.append(this.#username);
    }
    const init = { bubbles: true, composed: true };
    for (const type of ['input', 'change']) this.dispatchEvent(new Event(type, init));
    if (proof) {
      this.dispatchEvent(new CustomEvent('verified', { ...init, detail: { email, proof } }));
    }
  }

  #draw(): void {
    const { proof } = this.#shown;
    const messages = { ...this.#language.messages, ...this.messages };
    this.#view.email.readOnly = this.readOnly && !!this.email;
    this.#view.draw(this.#shown, this.#interaction, { ...this.#language, messages });

    // As form data, which needs no `name` attribute.
    const data = new FormData();
    if (proof) data.set(this.name || PROOF_FIELD, proof);
    this.#internals.setFormValue(data);
    this.#internals.setValidity(
      { valueMissing: !proof },
      messages.required,
      this.#view.focusOf(this.#shown),
    );
  }
}
