import type { VerificationFlowState } from '../../../src/client/internal';
import { isSetupError } from './messages';
import type { Action } from './presenter.types';

export interface Circumstances {
  /** The person's last action. */
  action?: Action;
  /** The person has used the element, so it may move the focus. */
  isInUse: boolean;
  autofocus: boolean;
  /** The focus is in the element. */
  hasFocus: boolean;
  typedEmail: string;
  pageEmail: string;
}

/** What the element does once, when the flow's state changes. */
export interface Reaction {
  /** Empty the code field, and begin the wait for the email. */
  startsAfresh: boolean;
  /** A new value for the address field. */
  email?: string;
  movesFocus: boolean;
  /** The step whose field and error the person is taken to. */
  pointsAt?: 'address' | 'code';
  /** The person sees only "Something went wrong", so the developer gets the cause. */
  logsError: boolean;
}

export function reactTo(
  before: VerificationFlowState,
  state: VerificationFlowState,
  { action, isInUse, autofocus, hasFocus, typedEmail, pageEmail }: Circumstances,
): Reaction {
  const { step, busy, error } = state;
  const hasMoved =
    step !== before.step ||
    state.reference !== before.reference ||
    state.linkCode?.code !== before.linkCode?.code;
  const hasResent = action === 'resend' && before.busy && !busy && !error;
  const startsAfresh = hasMoved || hasResent;
  const mayMoveFocus = isInUse || (autofocus && hasFocus);
  // Outside a form, this hides the code field, and a screen reader must hear why.
  const isNewlyVerified = !!state.verifiedElsewhere && !before.verifiedElsewhere;
  // Not an error that came by itself, while the person may be typing elsewhere.
  const hasActionFailed = isInUse && before.busy && !!error;

  let email: string | undefined;
  // The flow has forgotten the address, as after `clear()` in another tab.
  if (before.email && !state.email) email = pageEmail;
  const offersAddress = step === 'address' && !typedEmail && (hasMoved || !isInUse);
  if (offersAddress && state.email) email = state.email;

  return {
    startsAfresh,
    email,
    movesFocus: (mayMoveFocus && startsAfresh) || (hasFocus && isNewlyVerified),
    pointsAt: hasActionFailed && step !== 'done' ? step : undefined,
    logsError: !!error && error !== before.error && isSetupError(error),
  };
}
