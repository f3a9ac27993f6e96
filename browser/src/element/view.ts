import { suggestAddress, type VerificationFlowState } from '../../../src/client/internal';
import { isRightToLeft } from '../../../src/protocol/language-tags';
import { CodeSlots } from './code-slots';
import { create, hasLightText, write } from './dom';
import { formatWait, messageFor, type Language } from './messages';

const SPAM_HINT_AFTER_MS = 30_000;
const TYPING_PAUSE_MS = 800;
const ABOUT_THE_INPUT = /^(email_invalid|request_invalid|otp_incorrect|otp_malformed)$/;

const link = (part: string): HTMLButtonElement =>
  create('button', { type: 'button', part: `button link ${part}` });
const primary = (): HTMLButtonElement => create('button', { part: 'button primary' });
const alertLine = (id: string): HTMLElement => create('p', { id, part: 'error', role: 'alert' });

/** What the element shows beyond the flow's state. */
export interface Interaction {
  /** The person's last action. */
  action?: 'start' | 'submit' | 'resend';
  /** An error after which the person has edited the field. */
  corrected?: Error;
  /** The person has tried to submit the form too early. */
  required?: boolean;
}

/** The element's shadow tree. It draws a state, and decides nothing. */
export class View {
  // Not type="email": browsers refuse or rewrite addresses that the server accepts.
  readonly email = create('input', {
    id: 'email',
    name: 'email',
    part: 'input email-input',
    inputmode: 'email',
    autocomplete: 'email',
    autocapitalize: 'none',
    autocorrect: 'off',
    spellcheck: 'false',
    enterkeyhint: 'send',
    dir: 'ltr',
    'aria-describedby': 'email-error',
  });
  readonly #slots = new CodeSlots();
  readonly code = this.#slots.input;
  readonly suggestions = [link('suggestion'), link('suggestion')] as const;
  readonly backs = [link('back'), link('back'), link('start-here')] as const;
  readonly resend = link('resend');
  readonly #emailLabel = create('label', { for: 'email', part: 'label' });
  readonly #codeLabel = create('label', { for: 'code', part: 'label' });
  readonly #errors = { address: alertLine('email-error'), code: alertLine('code-error') };
  readonly #send = primary();
  readonly #verify = primary();
  readonly #hint = create('p', { id: 'hint', part: 'hint' });
  readonly #notice = create('p', { part: 'notice', role: 'status' });
  readonly #reference = create('span', { part: 'reference' });
  readonly #expiry = create('span', { part: 'expiry', role: 'timer' });
  readonly #spamHint = create('p', { part: 'spam-hint', role: 'note', 'aria-live': 'polite' });
  readonly #linkHint = create('p', { part: 'link-hint' });
  readonly #linkCode = create('p', { part: 'link-code', dir: 'ltr', translate: 'no' });
  readonly #linkWarning = create('p', { part: 'link-warning' });
  readonly #linkStep = create(
    'div',
    { part: 'link-step' },
    this.#linkHint,
    this.#linkCode,
    this.#linkWarning,
    this.backs[2],
  );
  readonly #verified = create('span', {});
  readonly #done = create('p', { part: 'done', tabindex: '-1' }, this.#verified);

  readonly steps = {
    address: create(
      'form',
      { part: 'address-step' },
      this.#emailLabel,
      this.email,
      this.#errors.address,
      this.suggestions[0],
      this.#send,
    ),
    code: create(
      'form',
      { part: 'code-step' },
      this.#hint,
      create('p', { part: 'facts' }, this.#reference),
      create('div', { id: 'caption' }, this.#codeLabel, this.#expiry),
      this.#slots.root,
      this.#errors.code,
      this.#notice,
      this.suggestions[1],
      this.#verify,
      create('div', { part: 'actions' }, this.resend, this.backs[0]),
      this.#spamHint,
    ),
    done: create('div', { part: 'done-step' }, this.#done, this.backs[1]),
  };
  readonly root = create(
    'fieldset',
    { part: 'root', role: 'none' },
    this.#linkStep,
    ...Object.values(this.steps),
  );
  #waitingSince = 0;
  #typedAt = 0;
  #clockOffset = 0;

  constructor() {
    this.email.addEventListener('input', () => (this.#typedAt = performance.now()));
  }

  /** Where the focus belongs in a state. */
  focusOf({ step, linkCode }: VerificationFlowState): HTMLElement {
    return { address: linkCode ? this.backs[2] : this.email, code: this.code, done: this.#done }[
      step
    ];
  }

  /** A new code is on its way. */
  startWaiting(): void {
    this.code.value = '';
    this.#waitingSince = performance.now();
  }

  /** Reads the device's clock, for a new state. Until the next, countdowns ignore any jump of it. */
  setClock(): void {
    this.#clockOffset = Date.now() - performance.now();
  }

  /** Puts the person back at the field, with its message in view. */
  pointAtError(step: 'address' | 'code'): void {
    (step === 'code' ? this.code : this.email).focus();
    if (step === 'code') this.code.select();
    this.#errors[step].scrollIntoView({ block: 'nearest' });
  }

  draw(state: VerificationFlowState, interaction: Interaction, language: Language): void {
    const { tag, messages } = language;
    const { step, busy, linkCode, otpLength = 0 } = state;
    const { action } = interaction;
    const expiresIn = this.#secondsUntil(state.expiresAt);
    const canResend = state.resendsRemaining !== 0 || expiresIn === 0;
    const resendIn = canResend ? this.#secondsUntil(state.resendAt) : 0;
    const hasWaited = performance.now() - this.#waitingSince >= SPAM_HINT_AFTER_MS;
    const values = {
      email: state.email,
      reference: state.reference,
      digits: otpLength,
      time: asClock(expiresIn),
    };
    this.root.lang = tag;
    this.root.dir = isRightToLeft(tag) ? 'rtl' : '';
    this.root.classList.toggle('dark', hasLightText(this.root));
    for (const [name, section] of Object.entries(this.steps)) section.hidden = name !== step;
    this.steps.address.hidden ||= !!linkCode;
    this.#linkStep.hidden = !linkCode;

    write(this.#emailLabel, messages.emailLabel);
    write(this.#send, busy && action === 'start' ? messages.sending : messages.send);
    write(this.#hint, messages.sentTo, values);
    write(this.#codeLabel, messages.codeLabel, values);
    write(this.#verify, busy && action === 'submit' ? messages.checking : messages.verify);
    write(this.#reference, messages.reference, values);
    // One countdown at a time: first the wait for a new code, then the lifetime of this one.
    write(this.#expiry, expiresIn > 0 && resendIn === 0 ? messages.expiresIn : '', values);
    write(this.resend, resendIn > 0 ? `${messages.resend} ({wait})` : messages.resend, {
      wait: asClock(resendIn),
    });
    write(
      this.#notice,
      action === 'resend' && !busy && !state.error && expiresIn > 0 ? messages.resent : '',
    );
    write(this.#spamHint, hasWaited && expiresIn > 0 && !state.error ? messages.spamHint : '');
    write(this.#verified, messages.verified, values);
    write(this.#linkHint, messages.linkHint, linkCode);
    write(this.#linkCode, linkCode?.code ?? '');
    write(this.#linkWarning, messages.linkWarning);
    for (const [index, back] of this.backs.entries()) {
      write(back, index < 2 ? messages.changeAddress : messages.startHere);
      back.hidden = index < 2 ? this.email.readOnly : step !== 'address';
    }
    const suggestion = step === 'address' ? this.#suggestForTyped() : state.suggestion;
    for (const button of this.suggestions) {
      write(button, messages.suggestion, { email: suggestion });
      button.value = suggestion ?? '';
      button.hidden = !suggestion || this.email.readOnly;
    }

    this.#slots.draw(otpLength);
    this.resend.hidden = !canResend;
    // Not `disabled`, which would drop the keyboard's focus when the button is pressed.
    this.#send.ariaDisabled = this.#verify.ariaDisabled = String(busy);
    this.resend.ariaDisabled = String(busy || resendIn > 0);
    this.#drawError(state, interaction, language, expiresIn === 0);
  }

  #suggestForTyped(): string | undefined {
    const typed = this.email.value;
    const suggestion = suggestAddress(typed);
    // "ann@gmail.co" is a typo only once the person has stopped typing.
    const isTyping = performance.now() - this.#typedAt < TYPING_PAUSE_MS;
    return isTyping && suggestion?.startsWith(typed.toLowerCase()) ? undefined : suggestion;
  }

  #drawError(
    state: VerificationFlowState,
    { required, corrected }: Interaction,
    { tag, messages }: Language,
    hasExpired: boolean,
  ): void {
    const { step, error, otpLength, attemptsRemaining, resendAt } = state;
    const isAboutInput = ABOUT_THE_INPUT.test(error?.errorCode ?? '');
    // The alert gives the wait as it was, since a countdown in it would be read out each second.
    const wait = error?.details.retry_after;
    const isOver = wait && resendAt && step === 'address' && this.#secondsUntil(resendAt) === 0;
    const isCorrected = error === corrected && (isAboutInput || step === 'address');
    const codeIsGone = step === 'code' && hasExpired && !state.busy;
    let message = codeIsGone ? messages.otp_expired : required ? messages.required : '';
    if (error && !isOver && !isCorrected && !(codeIsGone && isAboutInput)) {
      message = messageFor(error, messages);
    }

    const values = {
      digits: otpLength,
      attempts: attemptsRemaining,
      when: formatWait(wait ?? 0, tag),
    };
    for (const [name, input] of [
      ['address', this.email],
      ['code', this.code],
    ] as const) {
      write(this.#errors[name], name === step ? message : '', values);
      input.ariaInvalid = String(name === step && isAboutInput && !isCorrected);
    }
  }

  #secondsUntil(timestamp: number = 0): number {
    return Math.max(0, Math.ceil((timestamp - this.#clockOffset - performance.now()) / 1000));
  }
}

function asClock(seconds: number): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts
    .slice(parts[0] ? 0 : 1)
    .map((part, index) => String(part).padStart(index ? 2 : 1, '0'))
    .join(':');
}
