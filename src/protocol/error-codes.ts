/** Every error of the module, with its HTTP status and its default message. */
export const ERRORS = {
  request_invalid: { status: 400, message: 'A field is missing, not a string, or too long.' },
  email_invalid: { status: 400, message: 'That is not an email address.' },
  purpose_unknown: { status: 400, message: 'That purpose is not one that this app verifies for.' },
  otp_malformed: { status: 400, message: 'The code does not have the right number of digits.' },
  otp_incorrect: { status: 400, message: 'The code is not correct.' },
  proof_invalid: {
    status: 400,
    message:
      'This verification has expired, has already been used, or is not valid here. Ask for a new code.',
  },
  sign_in_required: { status: 401, message: 'Sign in first.' },
  https_required: { status: 403, message: 'Email verification needs HTTPS.' },
  already_verified: { status: 409, message: 'This challenge has already been verified.' },
  resends_exhausted: { status: 409, message: 'This challenge has no resends left.' },
  otp_expired: { status: 410, message: 'No code is valid any more. Ask for a new one.' },
  token_invalid: {
    status: 410,
    message: 'The token is unknown, expired or cancelled. Start again.',
  },
  attempts_exhausted: { status: 410, message: 'Too many wrong codes were tried. Start again.' },
  email_undeliverable: { status: 422, message: 'The mail server refused this address.' },
  cooldown: { status: 429, message: 'An email was sent a moment ago. Wait before asking again.' },
  send_limit: { status: 429, message: 'Too many emails were sent to this address. Try later.' },
  rate_limited: { status: 429, message: 'Too many requests came from this client. Try later.' },
  mail_unavailable: { status: 503, message: 'Mail cannot be sent at the moment. Try later.' },
  store_unavailable: {
    status: 503,
    message: 'The verification store is not available. Try later.',
  },
} as const;

/** The stable code of an error. Branch on this, never on the message. */
export type EmailVerificationErrorCode = keyof typeof ERRORS;

/** Details that go with some errors. The names are those of the HTTP response. */
export interface EmailVerificationErrorDetails {
  /** With `request_invalid`: the field at fault. */
  field?: string;
  /** With `otp_incorrect`: the guesses left. */
  attempts_remaining?: number;
  /** With `otp_incorrect`: the code was an earlier one of this challenge, now expired or replaced. */
  superseded?: true;
  /** With `cooldown`, `send_limit` and `rate_limited`: the seconds to wait. */
  retry_after?: number;
}
