/**
 * Throw this from `mail.send` when the address can never receive the email. It stops the retries, and
 * in inline mode the caller gets `email_undeliverable`.
 */
export class PermanentMailError extends Error {
  override readonly name: string = 'PermanentMailError';
}
