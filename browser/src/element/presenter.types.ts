import type { VerificationFlowState } from '../../../src/client/internal';
import type { Language, Phrase } from './messages';

export type Action = 'start' | 'submit' | 'resend' | 'back';

/** What the person has done that the flow's state does not show. */
export interface Interaction {
  /** The last action. */
  action?: Action;
  /** That action was `auto-send`'s. */
  isAutoSend?: boolean;
  /** The person has edited the field since that action. */
  isEdited?: boolean;
  /** An error after which the person has edited the field. */
  corrected?: Error;
  /** The person has tried to submit the form too early. */
  required?: boolean;
}

export interface Time {
  /** Epoch milliseconds, as in the flow's state. */
  now: number;
  /** How long the person has waited for the newest email. */
  waitedMs: number;
  /** How long ago the address field was last edited. */
  sinceTypingMs: number;
}

/** All that the presenter decides from. */
export interface Situation {
  state: VerificationFlowState;
  interaction: Interaction;
  typedEmail: string;
  /** The page has set `email`. */
  hasPageEmail: boolean;
  /** The page has fixed the address. */
  isReadOnly: boolean;
  /** The element has a form, which needs the proof. */
  isInForm: boolean;
  language: Language;
  time: Time;
}

export interface Button {
  label: Phrase;
  isHidden?: boolean;
  isDisabled?: boolean;
  /** It shows a spinner. */
  isBusy?: boolean;
}

export interface Field {
  label: Phrase;
  error: Phrase;
  isInvalid: boolean;
}

/** All that the view draws. */
export interface Presentation {
  lang: string;
  dir: 'rtl' | '';
  /** The step that is visible. There is none while `link` stands alone. */
  step: VerificationFlowState['step'] | undefined;
  /** Where the focus belongs. */
  focus: VerificationFlowState['step'] | 'link' | 'signIn' | 'newCode';
  address: Field & { isReadOnly: boolean; main: Button };
  code: Field & {
    length: number;
    /** No code can give this page the proof, so only a new one is offered. */
    isFieldHidden: boolean;
    hint: Phrase;
    reference: Phrase;
    expiry: Phrase;
    notice: Phrase;
    spamHint: Phrase;
    main: Button & { action: 'submit' | 'resend' };
    resend: Button;
  };
  done: Phrase;
  /** The code of a link that only another browser can use, and the request to sign in. */
  link: {
    isHidden: boolean;
    hint: Phrase;
    code: string;
    signIn: Phrase;
    expiry: Phrase;
    warning: Phrase;
    error: Phrase;
    startHere: Button;
  };
  /** Why the link that opened the page was not used, if its code is not shown. */
  linkNotice: Phrase;
  back: Button;
  suggestion: Button & { email: string };
  validationMessage: string;
  /** When time alone will next change any of this. */
  changesInMs: number | undefined;
}
