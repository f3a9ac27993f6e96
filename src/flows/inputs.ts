import { EmailVerificationException } from '../common/email-verification.exception';
import type { Settings } from '../options/settings';
import type { Purposes } from '../purposes/purposes';
import { readContext, readNotice, readUserId } from '../rules/app-values';
import type { NewChallenge } from '../rules/challenge';
import { parseClient, type Client } from '../rules/client';
import { normalizeEmail } from '../rules/email-address';
import { invalidField, optionalText, requireText } from '../rules/text-field';
import type { Submission } from '../rules/verification';
import type { RequestInput, TokenInput, VerifyInput } from './flow.types';

// The service is called from JavaScript and with raw bodies too, so nothing here trusts the types.

export const IDEMPOTENCY_KEY_LENGTH = { min: 16, max: 128 };
export const IDEMPOTENCY_KEY_RULE = `must be a random string of ${IDEMPOTENCY_KEY_LENGTH.min} to ${IDEMPOTENCY_KEY_LENGTH.max} characters`;

export function readEmail(email: unknown): string {
  return normalizeEmail(requireText('email', email));
}

export function readPurpose(given: unknown, purposes: Purposes): string {
  const purpose = optionalText('purpose', given) ?? purposes.default;
  if (!purposes.has(purpose)) throw new EmailVerificationException('purpose_unknown');
  return purpose;
}

/** The address and purpose of a request, in the form that is stored. */
export function readSubject(
  input: RequestInput | undefined,
  purposes: Purposes,
): { email: string; purpose: string } {
  return { email: readEmail(input?.email), purpose: readPurpose(input?.purpose, purposes) };
}

export function readRequest(
  id: string,
  input: RequestInput,
  purposes: Purposes,
  settings: Settings,
): NewChallenge {
  const { email, purpose } = readSubject(input, purposes);
  const userId = readUserId(input.userId);
  if (userId === null && purposes.needsUser(purpose)) {
    throw invalidField('userId', 'is missing, and this purpose is for signed-in users');
  }
  const notice = readNotice(input.notice);
  return {
    id,
    email,
    purpose,
    locale: settings.mail.languages.choose(optionalText('locale', input.locale)),
    userId,
    decoy: Boolean(input.skipMail) || notice !== null,
    notice: input.skipMail ? null : notice,
    trusted: input.trusted === true,
    context: readContext(input.context),
    ...(purposes.isAction(purpose) && { action: true }),
  };
}

export function readSubmission(input: VerifyInput | undefined): Submission {
  return {
    token: requireText('token', input?.token),
    otp: requireText('otp', input?.otp),
    idempotencyKey: readIdempotencyKey(input?.idempotencyKey),
  };
}

export function isIdempotencyKey(value: unknown): value is string {
  const { min, max } = IDEMPOTENCY_KEY_LENGTH;
  return typeof value === 'string' && value.length >= min && value.length <= max;
}

function readIdempotencyKey(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (isIdempotencyKey(value)) return value;
  throw invalidField('idempotencyKey', IDEMPOTENCY_KEY_RULE);
}

/** The user whose challenge a request may resume, if it asks to. */
export function readResumingUser(input: RequestInput): string | undefined {
  if (input.resume !== true) return undefined;
  const userId = readUserId(input.userId);
  if (userId === null) throw invalidField('userId', 'is missing, and "resume" needs it');
  return userId;
}

export function readToken(input: TokenInput | undefined): string {
  return requireText('token', input?.token);
}

export function readClient(client: unknown): Client {
  return parseClient(optionalText('client', client) ?? '');
}
