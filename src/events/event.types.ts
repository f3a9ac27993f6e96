/** What an event says of its challenge. */
export interface EventSubject {
  /** The normalised address. */
  email: string;
  /** What it is being verified for, or a notification's type. */
  purpose: string;
  /** The letters shown in the email. */
  reference: string;
  /** The user that the challenge was opened for, if any. */
  userId?: string;
  /** Set if the challenge was opened with `skipMail` or `notice`, so that nobody can verify it. */
  decoy?: true;
}

export type ChallengePayload =
  | { type: 'requested' | 'resent' | 'locked' | 'verified' | 'proof_used' }
  | { type: 'sent'; id: string }
  | { type: 'notification_sent'; id: string }
  | { type: 'wrong_guess'; attemptsRemaining: number }
  | { type: 'delivery_failed'; cause: string }
  | { type: 'notification_failed'; cause: string };

/** An error with status 429. The guard refuses before it reads the address, so its events have none. */
export interface LimitPayload {
  type: 'limited';
  errorCode: 'cooldown' | 'send_limit' | 'rate_limited';
  /** Seconds to wait. */
  retryAfter: number;
  email?: string;
  purpose?: string;
  /** Never set: a refusal is about no challenge. Declared so that it can be read from any event. */
  decoy?: undefined;
}

/** `throttle.total` has refused an email, for the first time in its window. */
export interface TotalLimitPayload {
  type: 'budget_exhausted';
  /** Seconds until it admits an email. */
  retryAfter: number;
  /** Of the request that was refused. */
  email: string;
  purpose: string;
  /** Never set. Declared so that code written for 0.1 can still read them from any event except `limited`. */
  reference?: undefined;
  userId?: undefined;
  /** Never set, as on `limited`. */
  decoy?: undefined;
}

/**
 * Something that happened in this process, told apart by `type`. No event holds a code, token,
 * proof or IP address. Later releases may add types.
 */
export type EmailVerificationEvent = { at: Date } & (
  (ChallengePayload & EventSubject) | LimitPayload | TotalLimitPayload
);
