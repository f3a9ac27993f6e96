/** What an event says of its challenge. */
export interface ChallengeFacts {
  /** The normalised address. */
  email: string;
  /** What it is being verified for. */
  purpose: string;
  /** The letters shown in the mail. */
  reference: string;
  /** The user that the challenge was opened for, if any. */
  userId?: string;
}

export type ChallengeNews =
  | { type: 'requested' | 'resent' | 'sent' | 'locked' | 'verified' | 'proof_used' }
  | { type: 'wrong_guess'; attemptsRemaining: number }
  | { type: 'delivery_failed'; cause: string };

/** A refusal with status 429. The guard refuses before it reads the address, so its events have none. */
export interface LimitNews {
  type: 'limited';
  errorCode: 'cooldown' | 'send_limit' | 'rate_limited';
  /** Seconds to wait. */
  retryAfter: number;
  email?: string;
  purpose?: string;
}

/**
 * Something that happened in this process, told apart by `type`. No event holds a code, token,
 * proof or client address. Later releases may add types.
 */
export type EmailVerificationEvent = { at: Date } & ((ChallengeNews & ChallengeFacts) | LimitNews);
