// The server and the client both use these, so this file needs nothing of Node.

export const TOKEN_FIELD = 'email_otp_verification_token';
export const PROOF_FIELD = 'email_verification_proof';
export const IDEMPOTENCY_FIELD = 'idempotency_key';
export const LINK_REFERENCE_FIELD = 'link_reference';
export const NEW_CHALLENGE_FIELD = 'new_challenge';
export const ADOPT_FIELD = 'adopt';
export const PROOF_HEADER = 'Email-Verification-Proof';
export const ERROR_HEADER = 'Email-Verification-Error';

export function camelCase(name: string): string {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** A field under its own name or in camelCase, as some clients and middleware spell it. */
export function fieldOf(body: unknown, name: string): unknown {
  const fields = Object(body) as Record<string, unknown>;
  return fields[name] ?? fields[camelCase(name)];
}
