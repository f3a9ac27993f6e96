import type { AllMessages } from './locales/en';

// Never add to this list: an app's own translation would stop compiling.
type RequiredName =
  | 'emailLabel'
  | 'send'
  | 'sending'
  | 'sentTo'
  | 'reference'
  | 'codeLabel'
  | 'verify'
  | 'checking'
  | 'expiresIn'
  | 'resend'
  | 'resent'
  | 'changeAddress'
  | 'suggestion'
  | 'verified'
  | 'required'
  | 'email_invalid'
  | 'otp_malformed'
  | 'otp_incorrect'
  | 'superseded'
  | 'otp_expired'
  | 'attempts_exhausted'
  | 'token_invalid'
  | 'resends_exhausted'
  | 'email_undeliverable'
  | 'cooldown'
  | 'rate_limited'
  | 'mail_unavailable'
  | 'network_error'
  | 'unexpected_response';

/**
 * The element's words, as plain text. Those named in snake case are for the error of that code.
 * Words added since 0.2 are optional. Where one is missing, the element uses its own.
 */
export type Messages = Pick<AllMessages, RequiredName> & Partial<AllMessages>;
