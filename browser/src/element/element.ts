import {
  hasCode,
  LookUpRetry,
  readLink,
  supply,
  VerificationFlow,
  type ElementFlowOptions,
  type Supplied,
  type VerificationFlowOptions,
  type VerificationFlowState,
} from '../../../src/client/internal';
import { PROOF_FIELD } from '../../../src/protocol/wire-names';
import { AutoSend } from './auto-send';
import { DEFAULT_BASE_URL } from './base-url';
import { languageAt } from './dom';
import { FlowEvents } from './flow-events';
import { FormListeners } from './form-listeners';
import { HandedOverToken } from './handed-over-token';
import type { Overrides } from './messages';
import { pageScriptsHaveRun } from './page-scripts';
import type { Action } from './presenter.types';
import { ReflectingElement } from './reflecting-element';
import { ViewController } from './view-controller';

/**
 * `<email-verification>` runs the whole flow, and is a form control whose value is the proof. It emits
 * `input` and `change` when the proof appears or goes, `verified` with `{ email, proof, source }`, and
 * `statechange` with the flow's state.
 */
export class EmailVerificationElement extends ReflectingElement {
  static readonly formAssociated = true;

  readonly #internals = this.attachInternals();
  readonly #controller = new ViewController(this, {
    onAction: (action, text) => this.#act(action, text),
    onDrawn: (message, anchor) => this.#updateForm(message, anchor),
  });
  readonly #formListeners = new FormListeners(this, {
    onEarlySubmit: () => this.#controller.advance(),
    onAnswered: () => void this.#flow?.recheck(),
  });
  readonly #events = new FlowEvents(this);
  readonly #token = new HandedOverToken();
  readonly #autoSend = new AutoSend();
  readonly #lookUpRetry = new LookUpRetry(() => this.headers);
  #headers: Supplied<Record<string, string>> | undefined;
  #fields: Supplied<Record<string, unknown>> | undefined;
  #messages: Overrides | undefined;
  #options: Partial<VerificationFlowOptions> | undefined;
  #connection: AbortController | undefined;
  #flow: VerificationFlow | undefined;
  #hasAutofocused = false;

  /** Forgets the challenges and proofs of every purpose, in every tab. For sign-out. It needs no element on the page. */
  static clearAll(): Promise<void> {
    return VerificationFlow.clearAll();
  }

  /** The token that your own route has returned, to continue its challenge. Setting it writes no attribute. */
  get token(): string {
    return this.#token.value;
  }
  set token(token: string | null | undefined) {
    this.#token.value = token ?? '';
    // After the script has set its other properties, since a restore for `email` would remove a bad token's error.
    queueMicrotask(() => this.#token.isNewTo(this.#flow) && void this.#restore());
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
    this.#controller.draw();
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
    return this.#controller.state;
  }

  /** The proof, or an empty string. Setting an empty string forgets the proof; any other value is ignored. */
  get value(): string {
    return this.state.proof ?? '';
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

  /**
   * 0 while it has a field or a button, so that a dialog's focus trap finds it. It writes no attribute,
   * which would make the element a tab stop of its own.
   */
  override get tabIndex(): number {
    return this.#controller.hasTabStop && !this.hasAttribute('tabindex') ? 0 : super.tabIndex;
  }
  override set tabIndex(index) {
    super.tabIndex = index;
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
    if (!isValid) this.#controller.showRequired();
    return isValid;
  }

  /** Forgets the challenge and the proof of this `purpose`, in every tab. */
  clear(): Promise<void> {
    this.#token.forget();
    this.#controller.reset();
    if (this.#flow) return this.#flow.clear();
    const flow = this.#newFlow();
    return flow.clear().then(flow.destroy);
  }

  /** Moves the focus to the field of the current step. */
  override focus(options?: FocusOptions): void {
    this.#controller.focus(options);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#connect();
  }

  disconnectedCallback(): void {
    this.#disconnect();
  }

  attributeChangedCallback(name: string, before: string | null, value: string | null): void {
    if (before === value) return;
    if (name === 'email') this.#controller.showPageEmail();
    if (name === 'token') this.token = value;
    if (!this.#connection) return;
    if (/^(base-url|purpose|credentials)$/.test(name)) return this.#connect();
    // A new token has a restore on its way.
    if (/^(email|auto-send)$/.test(name) && !this.#token.isNewTo(this.#flow)) void this.#restore();
    if (name === 'autofocus') this.#autofocus();
    this.#controller.followAttributes();
  }

  formResetCallback(): void {
    // React resets a form after its action, even a refused one. So the server says whether the proof is spent.
    if (this.#formListeners.postStatus === 'refused' && !this.value) void this.#flow?.recheck();
    const wasSubmitted = this.#formListeners.takeSubmit();
    this.#controller.reset();
    const finished = wasSubmitted ? this.#flow?.restore() : this.#flow?.back();
    void finished?.then(() => this.#controller.showPageEmail());
  }

  formAssociatedCallback(): void {
    this.#controller.draw();
  }

  formDisabledCallback(disabled: boolean): void {
    this.#controller.setDisabled(disabled);
  }

  #connect(): void {
    this.#disconnect();
    const { signal } = (this.#connection = new AbortController());
    this.#formListeners.connect(signal);
    // Back from the page that the form led to. A new flow shows the proof only if it is unspent.
    addEventListener('pageshow', ({ persisted }) => persisted && this.#connect(), { signal });
    this.#controller.connect(signal);
    // After the script that has added the element has also set its properties.
    queueMicrotask(() => {
      if (signal.aborted) return;
      this.#flow = this.#newFlow();
      this.#flow.subscribe((state) => {
        this.#controller.show(state);
        this.#events.announce();
      });
      void this.#restore();
      this.#autofocus();
    });
  }

  #disconnect(): void {
    this.#connection?.abort();
    this.#flow?.destroy();
    this.#connection = this.#flow = undefined;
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
      page: () => ({ email: this.email, isEmailFixed: this.readOnly }),
      postStatus: () => this.#formListeners.postStatus,
      onProof: (source) => (this.#events.proofSource = source),
      ...this.options,
    };
    return new VerificationFlow(options);
  }

  async #restore(): Promise<void> {
    const flow = this.#flow;
    if (!flow) return;
    if (readLink()) this.#autoSend.noteLink();
    await this.#token.adoptOrRestore(flow);
    await pageScriptsHaveRun();
    if (flow !== this.#flow || !this.#autoSend.takeTurn(this, flow.state, Date.now())) return;
    this.#controller.noteAutoSend();
    await flow.start(this.email);
    const isDue = await this.#autoSend.waitOutCooldown(flow);
    // A restore comes first, since another tab may have got a code meanwhile.
    if (isDue && flow === this.#flow && !this.#controller.isEdited) await this.#restore();
  }

  /** Does what the person has asked for. */
  #act(action: Action, text: string): void {
    const flow = this.#flow;
    if (!flow) return;
    if (action === 'back') this.#token.forget();
    void (action === 'resend' ? sendNewCode(flow) : flow[action](text));
  }

  #updateForm(validationMessage: string, anchor: HTMLElement): void {
    // As form data, which needs no `name` attribute.
    const data = new FormData();
    if (this.value) data.set(this.name || PROOF_FIELD, this.value);
    this.#internals.setFormValue(data);
    this.#internals.setValidity({ valueMissing: !this.value }, validationMessage, anchor);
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
