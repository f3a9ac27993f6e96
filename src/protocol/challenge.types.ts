/** `locked` means out of guesses. */
export type ChallengeStatus = 'pending' | 'verified' | 'locked';

/** What became of a challenge's newest email. `sent` means that the mail server accepted it. */
export type DeliveryStatus = 'pending' | 'sent' | 'failed';

/** What an email tells the owner in place of a code. */
export type Notice = 'account-exists' | 'no-account';

/** The app's own JSON, such as a tenant. It is `any` so that a callback can read it with no cast. */
// oxlint-disable-next-line typescript/no-explicit-any
export type HostContext = any;

/** A challenge as its holder sees it. Durations are whole seconds from now. */
export interface Challenge {
  /** Whether the code is still awaited. */
  status: ChallengeStatus;
  /** What became of the newest email. */
  delivery: DeliveryStatus;
  /** The normalised address that the email goes to. */
  email: string;
  /** A few letters that the email shows too, so that a person can pick the right one. No secret. */
  reference: string;
  /** Digits in the code. Read it each time: it grows for a mailbox that is being guessed at. */
  otpLength: number;
  /** Until the last live code expires; 0 when there is none. */
  otpExpiresIn: number;
  /** Until the token expires. */
  tokenExpiresIn: number;
  /** Wrong guesses left. */
  attemptsRemaining: number;
  /** Resends left. */
  resendsRemaining: number;
  /** Until this challenge's cooldown is over. */
  resendIn: number;
}
