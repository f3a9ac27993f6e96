import {
  asClientError,
  hasCode,
  localError,
  type EmailVerificationClientError,
} from './client.error';
import type { VerificationFlowState } from './flow.types';
import type { UnusedLink } from './link-verdict';
import { fieldsOf, phaseOf, type Progress } from './progress';
import { suggestAddress } from './typos';

/** Why the last action failed. */
export interface Failure {
  error: EmailVerificationClientError;
  /** When the server will take another request for an email. */
  retryAt?: number;
}

/** All that a flow's state is made from. */
export interface StateInput {
  progress?: Progress;
  /** The address to show while no challenge is shown. */
  email: string;
  busy: boolean;
  failure?: Failure;
  unusedLink?: UnusedLink;
  isVerifiedElsewhere?: boolean;
  isVerifiedInOtherBrowser?: boolean;
}

// One object, so that a page which compares errors sees no new one at each change.
const UNDELIVERABLE = localError('email_undeliverable');

export function failureOf(
  cause: unknown,
  { progress, isVerifiedElsewhere }: Pick<StateInput, 'progress' | 'isVerifiedElsewhere'>,
  now: number,
): Failure {
  // Its token has run out since, but the person must not be told that they were too late.
  if (isVerifiedElsewhere && hasCode(cause, 'token_invalid')) {
    return { error: localError('already_verified') };
  }
  const error = asClientError(cause);
  const seconds = error.details.retry_after;
  // A wait for `/verify` says nothing of the next email.
  const isForVerify = progress && phaseOf(progress) === 'code unanswered';
  return { error, retryAt: seconds && !isForVerify ? now + seconds * 1000 : undefined };
}

/** The state that the page gets. */
export function stateOf(input: StateInput): VerificationFlowState {
  const { busy, failure, unusedLink } = input;
  const state = { busy, ...linkStateOf(unusedLink), error: failure?.error, ...stepOf(input) };
  return {
    ...state,
    suggestion: state.proof ? undefined : suggestAddress(String(state.email)),
    resendAt: failure?.retryAt ?? state.resendAt,
  };
}

function linkStateOf(
  link: UnusedLink | undefined,
): Pick<VerificationFlowState, 'linkCode' | 'linkProblem' | 'needsSignIn'> {
  if (!link) return { linkCode: undefined };
  const { reference, code, problem, needsSignIn } = link;
  const signIn = needsSignIn ? { needsSignIn } : {};
  if (reference && code && !problem) return { linkCode: { code, reference }, ...signIn };
  return { linkCode: undefined, linkProblem: problem ?? 'damaged', ...signIn };
}

type Step = Omit<VerificationFlowState, 'busy'>;

function stepOf(input: StateInput): Step {
  const { progress } = input;
  if (!progress) return addressStepOf(input);
  switch (phaseOf(progress)) {
    case 'set aside':
      return addressStepOf(input);
    case 'verified':
      return {
        ...fieldsOf(progress),
        step: 'done',
        proof: progress.proof,
        expiresAt: progress.endsAt,
      };
    default:
      return codeStepOf(progress, input);
  }
}

function addressStepOf({ email, failure, unusedLink }: StateInput): Step {
  // Another device has verified. Its token or key differs from ours, so no code gives this page the proof.
  const verifiedEmail = hasCode(failure?.error, 'already_verified')
    ? email
    : unusedLink?.verifiedEmail;
  if (verifiedEmail) return { step: 'address', email: verifiedEmail, verifiedElsewhere: true };
  return { step: 'address', email };
}

function codeStepOf(progress: Progress, input: StateInput): Step {
  const { failure, isVerifiedElsewhere, isVerifiedInOtherBrowser } = input;
  const { delivery, expiresAt, resendAt } = progress;
  const step: Step = { ...fieldsOf(progress), step: 'code', expiresAt, resendAt };
  // In both cases below no code is live, but "expired" would mislead the person.
  const error = hasCode(failure?.error, 'otp_expired') ? undefined : failure?.error;
  // While a code is unanswered, it may be this tab that has verified.
  if (isVerifiedElsewhere && !progress.sentCode) {
    return {
      ...step,
      error,
      expiresAt: progress.endsAt,
      verifiedElsewhere: true,
      ...(isVerifiedInOtherBrowser && { verifiedInOtherBrowser: true }),
    };
  }
  if (delivery === 'failed') return { ...step, error: error ?? UNDELIVERABLE };
  return step;
}
