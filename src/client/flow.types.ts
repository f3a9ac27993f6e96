import type { DeliveryStatus } from '../protocol/challenge.types';
import type { EmailVerificationClientError } from './client.error';
import type { EmailVerificationClientOptions, Supplied } from './client.types';

/**
 * The options of `VerificationFlow`. With no `storage`, all tabs share a pending challenge through
 * `localStorage`, and each keeps the proof in its `sessionStorage`.
 */
export interface VerificationFlowOptions extends EmailVerificationClientOptions {
  /** One of the server's `purposes`. @default the server's first */
  purpose?: string;
  /** The language of the email. @default the browser's `Accept-Language` */
  locale?: string;
  /** Extra fields for each `/request`, such as a captcha's answer. */
  fields?: Supplied<Record<string, unknown>>;
}

/** How a proof reached this page: a typed code, an emailed link, another tab, or storage after a reload. */
export type ProofSource = 'code' | 'link' | 'tab' | 'storage';

/** Why an emailed link could not be used: it is damaged, or its challenge has ended or made way for a newer one. */
export type LinkProblem = 'damaged' | 'used' | 'replaced' | 'expired' | 'locked';

/** What only the element knows of its page. */
export interface Page {
  /** The address that the page has set, or an empty string. */
  email: string;
  /** Whether the page accepts no address but that one. */
  isEmailFixed?: boolean;
}

/** While the app's handler may still give a posted proof back: `refused` once a call of the page has had status 400. */
export type PostStatus = 'pending' | 'refused';

/** The element's additions to the options. */
export interface ElementFlowOptions extends VerificationFlowOptions {
  page?: () => Page;
  postStatus?: () => PostStatus | undefined;
  /** Called just before the listeners first get a state with a new proof. */
  onProof?: (source: ProofSource) => void;
}

/** All that a page needs to draw. Timestamps are epoch milliseconds on this device's clock. */
export interface VerificationFlowState {
  /** What to ask for. */
  step: 'address' | 'code' | 'done';
  /** A call is under way. */
  busy: boolean;
  /** Why the last action failed. It is `email_undeliverable` for as long as `delivery` is `failed`. */
  error?: EmailVerificationClientError;
  /** The address: as it was typed, and normalised once a code is on its way. */
  email: string;
  /** The address that was probably meant. Offer it; give it to `start` if the person agrees. */
  suggestion?: string;
  /** The letters that the email shows too. */
  reference?: string;
  /** Digits in the code. A resend may change it. */
  otpLength?: number;
  /** What became of the newest email. */
  delivery?: DeliveryStatus;
  /** Wrong guesses left. */
  attemptsRemaining?: number;
  /** Resends left. */
  resendsRemaining?: number;
  /** When the code expires; at `done`, the proof; with `verifiedElsewhere`, the challenge. */
  expiresAt?: number;
  /** When another email can be asked for. */
  resendAt?: number;
  /** At `done`: send it to your own route. */
  proof?: string;
  /** The server says that this challenge is verified, but this page has no proof. At the step `code`, the code may still give it one. */
  verifiedElsewhere?: boolean;
  /** With `verifiedElsewhere` at the step `code`: the proof is in another browser, so no code gives it here. `resend` gets a new code. */
  verifiedInOtherBrowser?: boolean;
  /** The page was opened from an emailed link whose challenge this browser lacks. Show the code at the step `address`. */
  linkCode?: { code: string; reference: string };
  /** With `linkCode` or `linkProblem`: the purpose is for signed-in users, and nobody is signed in. Signing in and `restore` finish it here. */
  needsSignIn?: boolean;
  /** The page was opened from an emailed link that is known to be of no use. There is then no `linkCode`. */
  linkProblem?: LinkProblem;
}
