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

/** The part of the settings that the rules need. */
export interface Policy {
  keyring: Keyring;
  otpLength: number;
  otpTtlSeconds: number;
  tokenTtlSeconds: number;
  proofTtlSeconds: number;
  maxAttempts: number;
  maxResends: number;
  keepEarlierCodes: boolean;
  /** Fixed codes, by normalised address. */
  testCodes: ReadonlyMap<string, string>;
  limits: Limits;
}
