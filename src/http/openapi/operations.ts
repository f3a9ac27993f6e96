import type { EmailVerificationErrorCode } from '../../common/error-codes';
import { MAX_FIELD_LENGTH } from '../../rules/text-field';
import { PROOF_FIELD, TOKEN_FIELD } from '../wire';

export interface Operation {
  summary: string;
  body: object;
  status: number;
  answer: { description: string; schema?: object };
  errors: EmailVerificationErrorCode[];
}

const text = (description: string): object => ({ type: 'string', description });
const input = (description: string): object => ({
  ...text(description),
  maxLength: MAX_FIELD_LENGTH,
});
const count = (description: string): object => ({ type: 'integer', minimum: 0, description });

export function objectOf(required: object, optional: object = {}): object {
  const names = Object.keys(required);
  return {
    type: 'object',
    properties: { ...required, ...optional },
    ...(names.length > 0 && { required: names }),
  };
}

// Optional in the schema, because the description is made before a factory has chosen the transport.
const TOKEN = {
  [TOKEN_FIELD]: input(
    'The token. Always present, unless the app keeps it in the cookie of the same name.',
  ),
};

const CHALLENGE = {
  status: { type: 'string', enum: ['pending', 'verified', 'locked'] },
  delivery: { type: 'string', enum: ['pending', 'sent', 'failed'] },
  email: text('The normalised address.'),
  reference: text('Letters that the mail shows too. No secret.'),
  otp_length: count('Digits in the code.'),
  otp_expires_in: count('Seconds until the last live code expires.'),
  token_expires_in: count('Seconds until the token expires.'),
  attempts_remaining: count('Wrong guesses left.'),
  resends_remaining: count('Resends left.'),
  resend_in: count('Seconds until the cooldown is over.'),
};

const ANY_ROUTE = [
  'request_invalid',
  'https_required',
  'rate_limited',
  'store_unavailable',
] as const;
const ANY_MAIL = ['email_undeliverable', 'cooldown', 'send_limit', 'mail_unavailable'] as const;
const NOT_PENDING = ['token_invalid', 'already_verified', 'attempts_exhausted'] as const;

export const OPERATIONS = {
  request: {
    summary: 'Mail a code, and get the token that goes with it',
    body: objectOf(
      { email: { ...input('The address, as typed.'), example: 'ann@example.com' } },
      {
        purpose: input('What it is verified for; the app has a default.'),
        locale: input('The language of the mail; else Accept-Language.'),
      },
    ),
    status: 202,
    answer: { description: 'The challenge and its token.', schema: objectOf(CHALLENGE, TOKEN) },
    errors: [...ANY_ROUTE, ...ANY_MAIL, 'email_invalid', 'purpose_unknown'],
  },
  resend: {
    summary: 'Mail a fresh code for the same token',
    body: objectOf({}, TOKEN),
    status: 202,
    answer: { description: 'The challenge.', schema: objectOf(CHALLENGE) },
    errors: [...ANY_ROUTE, ...ANY_MAIL, ...NOT_PENDING, 'resends_exhausted'],
  },
  verify: {
    summary: 'Trade the token and the code for a proof',
    body: objectOf(
      { otp: input('The code, as typed. A string, since numbers lose leading zeros.') },
      TOKEN,
    ),
    status: 200,
    answer: {
      description: 'The verified address and its proof.',
      schema: objectOf({
        email: CHALLENGE.email,
        purpose: text('What it was verified for.'),
        [PROOF_FIELD]: text('Good for one request to a route of the app.'),
        proof_expires_in: count('Seconds until the proof expires.'),
      }),
    },
    errors: [...ANY_ROUTE, ...NOT_PENDING, 'otp_malformed', 'otp_incorrect', 'otp_expired'],
  },
  status: {
    summary: 'Read a challenge',
    body: objectOf({}, TOKEN),
    status: 200,
    answer: { description: 'The challenge.', schema: objectOf(CHALLENGE) },
    errors: [...ANY_ROUTE, 'token_invalid'],
  },
  cancel: {
    summary: 'End a challenge',
    body: objectOf({}, TOKEN),
    status: 204,
    answer: { description: 'The token and its codes no longer work.' },
    errors: [...ANY_ROUTE, 'token_invalid', 'already_verified'],
  },
} satisfies Record<string, Operation>;
