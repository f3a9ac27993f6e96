import { CodeSlots } from './code-slots';
import { create, hasLightText, write } from './dom';
import type { Button, Field, Presentation } from './presenter.types';
import styles from './styles.css';

const link = (part: string): HTMLButtonElement =>
  create('button', { type: 'button', part: `button link ${part}` });
const primary = (): HTMLButtonElement => create('button', { part: 'button primary' });
const alertLine = (id: string): HTMLElement => create('p', { id, part: 'error', role: 'alert' });

/** The element's shadow tree. It draws what the presenter says. */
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
  readonly slots = new CodeSlots();
  readonly code = this.slots.input;
  readonly suggestions = [link('suggestion'), link('suggestion')] as const;
  readonly backs = [link('back'), link('back')] as const;
  readonly startHere = link('start-here');
  readonly resend = link('resend');
  readonly #emailLabel = create('label', { for: 'email', part: 'label' });
  readonly #codeLabel = create('label', { for: 'code', part: 'label' });
  readonly #errors = { address: alertLine('email-error'), code: alertLine('code-error') };
  readonly #send = primary();
  readonly #main = primary();
  readonly #hint = create('p', { id: 'hint', part: 'hint' });
  readonly #notice = create('p', { part: 'notice', role: 'status' });
  readonly #reference = create('span', { part: 'reference' });
  readonly #expiry = create('span', { part: 'expiry', role: 'timer' });
  readonly #codeField = [
    this.#hint,
    create('p', { part: 'facts' }, this.#reference),
    create('div', { id: 'caption' }, this.#codeLabel, this.#expiry),
    this.slots.root,
  ];
  readonly #spamHint = create('p', { part: 'spam-hint', role: 'note', 'aria-live': 'polite' });
  readonly #linkHint = create('p', { part: 'link-hint' });
  readonly #linkCode = create('p', { part: 'link-code', dir: 'ltr', translate: 'no' });
  readonly #linkSignIn = create('p', { part: 'link-sign-in', tabindex: '-1' });
  readonly #linkExpiry = create('p', { part: 'link-expiry' });
  readonly #linkNotice = create('p', { part: 'link-notice', role: 'status' });
  readonly #linkWarning = create('p', { part: 'link-warning' });
  readonly #linkError = alertLine('link-error');
  readonly #linkStep = create(
    'div',
    { part: 'link-step' },
    this.#linkHint,
    this.#linkCode,
    this.#linkSignIn,
    this.#linkExpiry,
    this.#linkWarning,
    this.#linkError,
    this.startHere,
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
      ...this.#codeField,
      this.#errors.code,
      this.#notice,
      this.suggestions[1],
      this.#main,
      create('div', { part: 'actions' }, this.resend, this.backs[0]),
      this.#spamHint,
    ),
    done: create('div', { part: 'done-step' }, this.#done, this.backs[1]),
  };
  readonly root = create(
    'fieldset',
    { part: 'root', role: 'none' },
    this.#linkNotice,
    this.#linkStep,
    ...Object.values(this.steps),
  );

  constructor(shadow: ShadowRoot) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(styles);
    shadow.adoptedStyleSheets = [sheet];
    shadow.append(this.root);
    // A page may change its theme at any time, also while the element is not displayed.
    this.root.addEventListener('transitionend', () => this.#matchTheme());
    new ResizeObserver(() => this.#matchTheme()).observe(this.root);
  }

  /** The node that a presentation's `focus` names. */
  focusTarget(name: Presentation['focus']): HTMLElement {
    return {
      address: this.email,
      code: this.code,
      done: this.#done,
      link: this.startHere,
      signIn: this.#linkSignIn,
      newCode: this.#main,
    }[name];
  }

  /** Puts the person back at the field, with its message in view. */
  pointAtError(step: 'address' | 'code'): void {
    this.focusTarget(step).focus();
    if (step === 'code') this.code.select();
    this.#errors[step].scrollIntoView({ block: 'nearest' });
  }

  draw(shown: Presentation): void {
    const { address, code, link: linkStep } = shown;
    this.root.lang = shown.lang;
    this.root.dir = shown.dir;
    this.#matchTheme();
    for (const [name, section] of Object.entries(this.steps)) section.hidden = name !== shown.step;
    for (const button of this.backs) drawButton(button, shown.back);
    for (const button of this.suggestions) {
      drawButton(button, shown.suggestion);
      button.value = shown.suggestion.email;
    }

    drawField(this.email, this.#emailLabel, this.#errors.address, address);
    this.email.readOnly = address.isReadOnly;
    drawButton(this.#send, address.main);

    drawField(this.code, this.#codeLabel, this.#errors.code, code);
    for (const node of this.#codeField) node.hidden = code.isFieldHidden;
    this.slots.draw(code.length);
    write(this.#hint, code.hint);
    write(this.#reference, code.reference);
    write(this.#expiry, code.expiry);
    write(this.#notice, code.notice);
    write(this.#spamHint, code.spamHint);
    drawButton(this.#main, code.main);
    drawButton(this.resend, code.resend);

    write(this.#verified, shown.done);

    write(this.#linkNotice, shown.linkNotice);
    this.#linkStep.hidden = linkStep.isHidden;
    write(this.#linkHint, linkStep.hint);
    write(this.#linkCode, [linkStep.code]);
    this.#linkCode.hidden = !linkStep.code;
    write(this.#linkSignIn, linkStep.signIn);
    write(this.#linkExpiry, linkStep.expiry);
    write(this.#linkWarning, linkStep.warning);
    write(this.#linkError, linkStep.error);
    drawButton(this.startHere, linkStep.startHere);
  }

  #matchTheme(): void {
    this.root.classList.toggle('dark', hasLightText(this.root));
  }
}

function drawField(input: HTMLInputElement, label: Element, alert: Element, field: Field): void {
  write(label, field.label);
  write(alert, field.error);
  input.ariaInvalid = String(field.isInvalid);
}

function drawButton(node: HTMLButtonElement, button: Button): void {
  write(node, button.label);
  node.hidden = !!button.isHidden;
  node.classList.toggle('busy', !!button.isBusy);
  // Not `disabled`, which would drop the keyboard's focus when the button is pressed.
  node.ariaDisabled = button.isDisabled === undefined ? null : String(button.isDisabled);
}
