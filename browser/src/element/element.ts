import {
  supply,
  VerificationFlow,
  type Supplied,
  type VerificationFlowOptions,
  type VerificationFlowState,
} from '../../../src/client/internal';
import { PROOF_FIELD } from '../../../src/protocol/wire-names';
import { languageAt } from './dom';
import { ENGLISH, isSetupError, loadLanguage, type Language, type Overrides } from './messages';
import { STYLES } from './styles';
import { View, type Interaction } from './view';

// In the copy that the module serves, build.js replaces this with the script's own folder.
const DEFAULT_BASE_URL = '/email-verification';
const TICK_MS = 500;
// So that a server which renders the page can import this file.
const Base = (globalThis.HTMLElement ?? Object) as typeof HTMLElement;

/**
 * `<email-verification base-url purpose>` runs the whole flow, and puts the proof into the form around
 * it. It emits `verified`, whose `detail` is `{ email, proof }`.
 */
export class EmailVerificationElement extends Base {
  static readonly formAssociated = true;
  static readonly observedAttributes = [
    'base-url',
    'purpose',
    'credentials',
    'email',
    'name',
    'lang',
  ];

  // Only declared, so that a value which the page sets before this script has loaded is kept.
  /** Headers for every call. */
  declare headers?: Supplied<Record<string, string>>;
  /** Extra fields for each `/request`, such as a captcha's answer. */
  declare fields?: Supplied<Record<string, unknown>>;
  /** Your own words, by message name or error code. */
  declare messages?: Overrides;
  /** Further options of the flow, such as `unwrap` or `storage`. */
  declare options?: Partial<VerificationFlowOptions>;

  readonly #internals = this.attachInternals();
  readonly #view = new View();
  #flow: VerificationFlow | undefined;
  #shown: VerificationFlowState = { step: 'address', busy: false, email: '' };
  #language: Language = ENGLISH;
  #interaction: Interaction = {};
  /** The person has used the element, so it may move the focus. */
  #isInUse = false;
  #connection: AbortController | undefined;

  constructor() {
    super();
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
    const shadow = this.attachShadow({ mode: 'open' });
    shadow.adoptedStyleSheets = [sheet];
    shadow.append(this.#view.root);
    this.#listen();
  }

  /** The flow's state. */
  get state(): VerificationFlowState {
    return this.#shown;
  }

  /** The proof, or an empty string before there is one. */
  get value(): string {
    return this.#shown.proof ?? '';
  }

  /** Whether there is a proof. */
  checkValidity(): boolean {
    return this.#internals.validity.valid;
  }

  connectedCallback(): void {
    this.#connect();
  }

  disconnectedCallback(): void {
    this.#connection?.abort();
    this.#connection = undefined;
  }

  attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (name === 'email') this.#view.email.defaultValue = value ?? '';
    else if (this.#connection && before !== value) this.#connect();
  }

  formResetCallback(): void {
    this.#isInUse = false;
    this.#interaction = {};
    void this.#flow?.back().then(() => (this.#view.email.value = this.#view.email.defaultValue));
  }

  formDisabledCallback(disabled: boolean): void {
    this.#view.root.disabled = disabled;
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
    });
    // A form with `novalidate` ignores our validity. In the capture phase, the page's own handler is spared too.
    this.getRootNode().addEventListener(
      'submit',
      (event) => this.#blockEarlySubmit(event as SubmitEvent),
      {
        capture: true,
        signal,
      },
    );
    void this.#followLanguage();
    this.#draw();
    // After the script that has added the element has also set its properties.
    queueMicrotask(() => signal.aborted || this.#startFlow());
  }

  #startFlow(): void {
    const flow = (this.#flow = new VerificationFlow({
      baseUrl: this.getAttribute('base-url') ?? DEFAULT_BASE_URL,
      purpose: this.getAttribute('purpose') ?? undefined,
      credentials: (this.getAttribute('credentials') ?? undefined) as
        RequestCredentials | undefined,
      headers: async () => ({ ...(await supply(this.headers)) }),
      fields: async () => ({
        locale: languageAt(this) || undefined,
        ...(await supply(this.fields)),
      }),
      ...this.options,
    }));
    flow.subscribe((state) => this.#show(state));
    void flow.restore();
  }

  #listen(): void {
    const { steps, email, code, resend, backs, suggestions } = this.#view;
    const on = (
      target: Element,
      type: string,
      act: (flow: VerificationFlow) => Promise<void> | false,
      action?: Interaction['action'],
    ): void =>
      target.addEventListener(type, (event) => {
        event.preventDefault();
        if (!this.#flow) return;
        this.#isInUse = true;
        this.#interaction = { action, resent: action === 'resend' };
        void act(this.#flow);
      });
    on(steps.address, 'submit', (flow) => flow.start(email.value), 'start');
    on(steps.code, 'submit', (flow) => flow.submit(code.value), 'submit');
    for (const back of backs) on(back, 'click', (flow) => flow.back());
    for (const button of suggestions) {
      on(
        button,
        'click',
        (flow) => flow.start((email.value = flow.state.suggestion ?? email.value)),
        'start',
      );
    }
    resend.addEventListener(
      'click',
      (event) => resend.ariaDisabled === 'true' && event.stopImmediatePropagation(),
    );
    on(resend, 'click', (flow) => flow.resend(), 'resend');
    code.addEventListener('input', () => {
      if (code.value.match(/\p{Nd}/gu)?.length === this.#shown.otpLength) {
        steps.code.requestSubmit();
      }
    });
    this.addEventListener('invalid', () => this.#showRequired());
  }

  #blockEarlySubmit(event: SubmitEvent): void {
    const isExempt =
      this.value ||
      !this.#internals.willValidate ||
      event.submitter?.hasAttribute('formnovalidate');
    if (event.target !== this.#internals.form || isExempt) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    this.#showRequired();
    this.#view.focusOf(this.#shown.step).focus();
  }

  #showRequired(): void {
    this.#interaction = { ...this.#interaction, required: true };
    this.#draw();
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
    const hasMoved = step !== before.step || state.reference !== before.reference;
    const hasResent = this.#interaction.resent && before.busy && !busy && !error;
    if (hasMoved || hasResent) view.code.value = '';
    if (step === 'address' && email && (hasMoved || !this.#isInUse)) view.email.value ||= email;
    this.#draw();
    // The person sees only "Something went wrong", so the developer gets the cause.
    if (error && error !== before.error && isSetupError(error)) console.error(error);

    if (this.#isInUse && (hasMoved || hasResent)) view.focusOf(step).focus();
    // Not for an error that came by itself, while the person may be typing elsewhere.
    if (this.#isInUse && error && before.busy && step !== 'done') view.pointAtError(step);
    if (proof && proof !== before.proof) {
      this.#isInUse = false;
      this.dispatchEvent(
        new CustomEvent('verified', { detail: { email, proof }, bubbles: true, composed: true }),
      );
    }
  }

  #draw(): void {
    const { step, proof } = this.#shown;
    const messages = { ...this.#language.messages, ...this.messages };
    this.#view.draw(this.#shown, this.#interaction, { ...this.#language, messages });

    // As form data, which needs no `name` attribute.
    const data = new FormData();
    if (proof) data.set(this.getAttribute('name') ?? PROOF_FIELD, proof);
    this.#internals.setFormValue(data);
    this.#internals.setValidity(
      { valueMissing: !proof },
      messages.required,
      this.#view.focusOf(step),
    );
  }
}
