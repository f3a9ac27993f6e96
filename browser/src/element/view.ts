import type { VerificationFlowState } from '../../../src/client/internal';
import { isRightToLeft } from '../../../src/protocol/language-tags';
import { create, write } from './dom';
import { formatWait, messageFor, type Language } from './messages';

const MAX_WIDE_DIGITS = 9;
const ABOUT_THE_INPUT = /^(email_invalid|request_invalid|otp_incorrect|otp_malformed)$/;

const link = (part: string): HTMLButtonElement =>
  create('button', { type: 'button', part: `button link ${part}` });
const primary = (): HTMLButtonElement => create('button', { part: 'button primary' });
const alertLine = (id: string): HTMLElement => create('p', { id, part: 'error', role: 'alert' });

/** What the element shows beyond the flow's state. */
export interface Interaction {
  /** The action that the person is waiting for. */
  action?: 'start' | 'submit' | 'resend';
  /** The last action was a resend. */
  resent?: boolean;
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
  // No maxlength: it would cut a pasted code that has spaces in it.
  readonly code = create('input', {
    id: 'code',
    name: 'otp',
    part: 'input code-input',
    inputmode: 'numeric',
    autocomplete: 'one-time-code',
    spellcheck: 'false',
    dir: 'ltr',
    'aria-describedby': 'hint code-error',
  });
  readonly suggestions = [link('suggestion'), link('suggestion')] as const;
  readonly backs = [link('back'), link('back')] as const;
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
      this.#codeLabel,
      this.code,
      this.#errors.code,
      this.#notice,
      this.suggestions[1],
      this.#verify,
      create('p', { part: 'facts' }, this.#reference, this.#expiry),
      create('div', { part: 'actions' }, this.resend, this.backs[0]),
    ),
    done: create('div', { part: 'done-step' }, this.#done, this.backs[1]),
  };
  readonly root = create('fieldset', { part: 'root', role: 'none' }, ...Object.values(this.steps));

  /** Where the focus belongs at a step. */
  focusOf(step: VerificationFlowState['step']): HTMLElement {
    return { address: this.email, code: this.code, done: this.#done }[step];
  }

  /** Puts the person back at the field, with its message in view. */
  pointAtError(step: 'address' | 'code'): void {
    this.focusOf(step).focus();
    if (step === 'code') this.code.select();
    this.#errors[step].scrollIntoView({ block: 'nearest' });
  }

  draw(state: VerificationFlowState, interaction: Interaction, { tag, messages }: Language): void {
    const { step, busy, otpLength = 0 } = state;
    const [expiresIn, resendIn] = [secondsUntil(state.expiresAt), secondsUntil(state.resendAt)];
    const values = {
      email: state.email,
      reference: state.reference,
      digits: otpLength,
      time: asClock(expiresIn),
    };
    this.root.lang = tag;
    this.root.dir = isRightToLeft(tag) ? 'rtl' : '';
    for (const [name, section] of Object.entries(this.steps)) section.hidden = name !== step;

    write(this.#emailLabel, messages.emailLabel);
    write(this.#send, busy && interaction.action === 'start' ? messages.sending : messages.send);
    write(this.#hint, messages.sentTo, values);
    write(this.#codeLabel, messages.codeLabel, values);
    write(
      this.#verify,
      busy && interaction.action === 'submit' ? messages.checking : messages.verify,
    );
    write(this.#reference, messages.reference, values);
    write(this.#expiry, expiresIn > 0 ? messages.expiresIn : '', values);
    write(this.#notice, interaction.resent && !busy && !state.error ? messages.resent : '');
    write(this.#verified, messages.verified, values);
    write(this.resend, resendIn > 0 ? `${messages.resend} ({wait})` : messages.resend, {
      wait: asClock(resendIn),
    });
    for (const back of this.backs) write(back, messages.changeAddress);
    for (const button of this.suggestions) {
      write(button, messages.suggestion, { email: state.suggestion });
      button.hidden = !state.suggestion;
    }

    this.code.classList.toggle('long', otpLength > MAX_WIDE_DIGITS);
    this.resend.hidden = state.resendsRemaining === 0;
    // Not `disabled`, which would drop the keyboard's focus when the button is pressed.
    this.#send.ariaDisabled = this.#verify.ariaDisabled = String(busy);
    this.resend.ariaDisabled = String(busy || resendIn > 0);
    this.#drawError(state, interaction, { tag, messages }, expiresIn === 0);
  }

  #drawError(
    state: VerificationFlowState,
    interaction: Interaction,
    { tag, messages }: Language,
    hasExpired: boolean,
  ): void {
    const { step, error, otpLength, attemptsRemaining, resendsRemaining } = state;
    // The alert gives the wait as it was, since a countdown in it would be read out each second.
    const wait = error?.details.retry_after;
    const isOver =
      wait !== undefined &&
      state.resendAt !== undefined &&
      step === 'address' &&
      secondsUntil(state.resendAt) === 0;
    let message = interaction.required ? messages.required : '';
    const codeIsGone = step === 'code' && hasExpired && !state.busy;
    if (codeIsGone) message = messages.otp_expired;
    if (error && !isOver && !(codeIsGone && ABOUT_THE_INPUT.test(error.errorCode))) {
      message = messageFor(error, messages);
    }
    if (message === messages.otp_expired && resendsRemaining === 0) {
      message = messages.token_invalid;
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
      input.ariaInvalid = String(name === step && ABOUT_THE_INPUT.test(error?.errorCode ?? ''));
    }
  }
}

function secondsUntil(instant: number | undefined): number {
  return Math.max(0, Math.ceil(((instant ?? 0) - Date.now()) / 1000));
}

function asClock(seconds: number): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts
    .slice(parts[0] ? 0 : 1)
    .map((part, index) => String(part).padStart(index ? 2 : 1, '0'))
    .join(':');
}
