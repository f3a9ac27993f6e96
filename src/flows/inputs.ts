import { normalizeIp } from '@nestjs/throttler';
import { EmailVerificationException } from '../common/email-verification.exception';
import type { Settings } from '../options/settings';
import { normalizeEmail } from '../rules/email-address';
import { challengeIdOf } from '../rules/secrets';
import { invalidField, optionalText, requireText } from '../rules/text-field';
import type { RequestInput, TokenInput } from './flow.types';

// The service is called from JavaScript and with raw bodies too, so nothing here trusts the types.

const USER_ID = /^[^\p{Cc}\p{Cs}]{1,255}$/u;

/** The address and purpose of a request, in the form that is stored. */
export function readSubject(
  input: RequestInput | undefined,
  { purposes }: Settings,
): { email: string; purpose: string } {
  const typed = requireText('email', input?.email);
  const purpose = optionalText('purpose', input?.purpose) ?? purposes[0];
  const email = normalizeEmail(typed);
  if (!purposes.includes(purpose)) throw new EmailVerificationException('purpose_unknown');
  return { email, purpose };
}

export function readChallengeId(input: TokenInput | undefined): string {
  return challengeIdOf(requireText('token', input?.token));
}

/** An IPv6 address stands for its /64, since one subscriber holds all of that. */
export function readClient(client: unknown): string {
  return normalizeIp(optionalText('client', client) ?? '');
}

export function readUserId(userId: unknown): string | null {
  if (userId === undefined || userId === null) return null;
  if (typeof userId === 'number' && Number.isSafeInteger(userId)) return String(userId);
  if (typeof userId === 'string' && USER_ID.test(userId)) return userId;
  throw invalidField('userId', 'must be a whole number, or 1 to 255 printable characters');
}
