const wait = ({ retry_after: seconds }) =>
  seconds > 90
    ? `${Math.ceil(seconds / 60)} minutes`
    : `${seconds} second${seconds === 1 ? '' : 's'}`;

/** A plain sentence for each error code. Where the server's message names the cause, it is used. */
const MESSAGES = {
  request_invalid: () => 'That is too long. Check what you entered.',
  email_invalid: ({ message }) => message,
  purpose_unknown: () => 'This page is out of date. Reload it.',
  otp_malformed: ({ message }) => message,
  otp_incorrect: ({ details }) =>
    `That code is not right. Attempts left: ${details.attempts_remaining}.`,
  proof_invalid: () => 'Your verification has expired. Start again.',
  https_required: () => 'Open this page over HTTPS.',
  already_verified: () => 'That code has already been used. Start again.',
  resends_exhausted: () => 'No more codes can be sent for this attempt. Start again.',
  otp_expired: () => 'That code has expired. Ask for a new one.',
  token_invalid: () => 'This attempt has expired. Start again.',
  attempts_exhausted: () => 'Too many wrong codes. Start again.',
  email_undeliverable: () => 'That address does not take mail. Check its spelling.',
  cooldown: ({ details }) => `A code was sent a moment ago. Try again in ${wait(details)}.`,
  send_limit: ({ details }) =>
    `That address has had too many codes. Try again in ${wait(details)}.`,
  rate_limited: ({ details }) => `Too many requests. Try again in ${wait(details)}.`,
  mail_unavailable: () => 'We cannot send mail at the moment. Try again shortly.',
  store_unavailable: () => 'The service is not available at the moment. Try again shortly.',
  network_error: () => 'The server cannot be reached. Check your connection and try again.',
};

export function messageFor(error) {
  return MESSAGES[error.errorCode]?.(error) ?? 'Something went wrong. Try again.';
}
