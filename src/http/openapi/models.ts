import type { Type } from '@nestjs/common';
import { ERRORS } from '../../protocol/error-codes';
import { IDEMPOTENCY_FIELD, PROOF_FIELD, TOKEN_FIELD } from '../../protocol/wire-names';
import { IDEMPOTENCY_KEY_LENGTH } from '../../flows/inputs';
import { MAX_FIELD_LENGTH } from '../../rules/text-field';

// The metadata that `@ApiProperty` writes, so that we never have to load @nestjs/swagger.
const PROPERTY = 'swagger/apiModelProperties';
const PROPERTY_LIST = 'swagger/apiModelPropertiesArray';

type Properties = Record<string, object>;

const text = (description: string): object => ({ type: 'string', description });
const count = (description: string): object => ({ type: 'integer', minimum: 0, description });
const input = (description: string, example?: string): object => ({
  ...text(description),
  maxLength: MAX_FIELD_LENGTH,
  example,
});

/** A class that Swagger turns into a schema of this name. */
function model(name: string, required: Properties, optional: Properties = {}): Type {
  const Model = Object.defineProperty(class {}, 'name', { value: `EmailVerification${name}` });
  const properties = Object.entries({ ...required, ...optional });
  Reflect.defineMetadata(
    PROPERTY_LIST,
    properties.map(([key]) => `:${key}`),
    Model.prototype,
  );
  for (const [key, schema] of properties) {
    Reflect.defineMetadata(
      PROPERTY,
      { ...schema, required: key in required },
      Model.prototype,
      key,
    );
  }
  return Model;
}

// Optional in the schema, because the description is made before a factory has chosen the transport.
const TOKEN = {
  [TOKEN_FIELD]: input(
    'The token. Always present, unless the app keeps it in the cookie of the same name.',
    'the token that /request gave',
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

/** One for each app, since its example of a purpose is that app's. */
export function newRequestBody(): Type {
  return model(
    'RequestBody',
    { email: input('The address, as typed.', 'ann@example.com') },
    {
      purpose: input('What it is verified for; the app has a default.'),
      locale: input('The language of the mail; else Accept-Language.', 'en'),
    },
  );
}

/** The purposes are known only once the factory has run, which is still before Swagger reads this. */
export function setPurposeExample(RequestBody: Type, example: string): void {
  Object.assign(
    Reflect.getMetadata(PROPERTY, RequestBody.prototype as object, 'purpose') as object,
    { example },
  );
}

export const TokenBody = model('TokenBody', {}, TOKEN);

export const VerifyBody = model(
  'VerifyBody',
  { otp: input('The code, as typed. A string, since numbers lose leading zeros.', '042917') },
  {
    ...TOKEN,
    [IDEMPOTENCY_FIELD]: {
      ...input(
        'Random, and made by the client. A repeat with it gets the proof again.',
        'a random string of your own',
      ),
      minLength: IDEMPOTENCY_KEY_LENGTH.min,
      maxLength: IDEMPOTENCY_KEY_LENGTH.max,
    },
  },
);

export const IssuedAnswer = model('IssuedAnswer', CHALLENGE, TOKEN);

export const ChallengeAnswer = model('ChallengeAnswer', CHALLENGE);

export const ProofAnswer = model('ProofAnswer', {
  email: CHALLENGE.email,
  purpose: text('What it was verified for.'),
  [PROOF_FIELD]: text('Good for one request to a route of the app.'),
  proof_expires_in: count('Seconds until the proof expires.'),
});

const Details = model(
  'ErrorDetails',
  {},
  {
    field: text('The field at fault.'),
    attempts_remaining: CHALLENGE.attempts_remaining,
    superseded: { type: 'boolean', description: 'The code was an earlier one of this challenge.' },
    retry_after: count('Seconds to wait.'),
  },
);

export const ErrorAnswer = model('ErrorAnswer', {
  statusCode: { type: 'integer' },
  error: { type: 'string' },
  message: { type: 'string' },
  errorCode: { type: 'string', enum: Object.keys(ERRORS) },
  details: { type: Details },
});
