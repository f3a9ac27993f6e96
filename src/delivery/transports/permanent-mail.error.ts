/**
 * Throw this from `mail.send` when the address can never take the mail. It ends the retries, and in
 * inline mode the caller gets `email_undeliverable`. Any other error is tried again.
 */
export class PermanentMailError extends Error {
  override readonly name: string = 'PermanentMailError';
}
