import { IDEMPOTENCY_FIELD, TOKEN_FIELD } from '../../protocol/wire-names';
import { readIdempotencyKey } from '../../flows/inputs';
import { optionalText, requireText } from '../../rules/text-field';
import { fieldOf } from '../wire';

// Handlers take no `@Body()`, so the host's global pipes can neither reject nor convert these fields.
// Each reader throws `request_invalid` with the field's name.

export function readRequestBody(body: unknown): {
  email: string;
  purpose?: string;
  locale?: string;
} {
  return {
    email: requireText('email', fieldOf(body, 'email')),
    purpose: optionalText('purpose', fieldOf(body, 'purpose')),
    locale: optionalText('locale', fieldOf(body, 'locale')),
  };
}

export function readVerifyBody(body: unknown): { otp: string; idempotencyKey?: string } {
  return {
    otp: requireText('otp', fieldOf(body, 'otp')),
    idempotencyKey: readIdempotencyKey(IDEMPOTENCY_FIELD, fieldOf(body, IDEMPOTENCY_FIELD)),
  };
}

export function readToken(body: unknown): string {
  return requireText(TOKEN_FIELD, fieldOf(body, TOKEN_FIELD));
}
