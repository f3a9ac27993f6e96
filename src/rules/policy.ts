import type { Keyring } from './keyring';

export interface SendWindows {
  hour: number;
  day: number;
}

export interface Limits {
  cooldownSeconds: number;
  perClient: SendWindows;
  perMailbox: SendWindows;
  trusted: SendWindows;
  escalateAfter: number | false;
}

/** How long things last for one purpose. */
export interface Lifetimes {
  otpTtlSeconds: number;
  tokenTtlSeconds: number;
  proofTtlSeconds: number;
  /** For how long after its request an email may be retried. */
  retrySeconds: number;
}

/** The part of the settings that the rules of a challenge need. */
export interface Policy {
  keyring: Keyring;
  otpLength: number;
  /** The only way to a lifetime, so that no rule can use the general one by mistake. */
  lifetimesOf: (challenge: { purpose: string }) => Lifetimes;
  maxAttempts: number;
  maxResends: number;
  keepEarlierCodes: boolean;
  /** Fixed codes, by normalised address. */
  testCodes: ReadonlyMap<string, string>;
  limits: Limits;
}

/** The part that the rules of a mailbox need. They count across purposes, so no one purpose's lifetime will do. */
export interface MailboxPolicy extends Pick<Policy, 'otpLength' | 'maxAttempts' | 'limits'> {
  /** For how long after its request an email of any purpose may have a live code. */
  guessableSeconds: number;
}
