import type { ThrottlerStorage } from '@nestjs/throttler';
import type { MailboxPolicy, Policy } from '../rules/policy';
import type { MailSettings } from './mail-options';
import type { DeliveryOptions, EmailVerificationOptions } from './options.types';

export const SETTINGS = Symbol('email verification settings');

export interface ThrottleWindow {
  limit: number;
  windowSeconds: number;
}

export interface ThrottleSettings {
  send: ThrottleWindow;
  check: ThrottleWindow;
  daily: { limit: number } | undefined;
  total: ThrottleWindow | undefined;
  storage: ThrottlerStorage | undefined;
}

export interface DomainCheckSettings {
  servers: readonly string[] | undefined;
  timeoutSeconds: number;
}

/** The options, checked and with their defaults. The pepper is private to the keyring. */
export interface Settings
  extends
    Policy,
    Pick<EmailVerificationOptions, 'database' | 'clientKey' | 'beforeRequest' | 'onVerified'> {
  purposes: readonly [string, ...string[]];
  /** The names in `perPurpose`, which may not all be purposes. */
  perPurposeNames: readonly string[];
  mailboxPolicy: MailboxPolicy;
  mail: MailSettings;
  delivery: Required<DeliveryOptions>;
  throttle: ThrottleSettings | false;
  checkDomain: DomainCheckSettings | false;
  tokenTransport: 'body' | 'cookie';
  requireHttps: boolean;
  /** Whole epoch milliseconds. */
  clock: () => number;
}
