import { IsOptional } from 'class-validator';
import { IDEMPOTENCY_KEY_LENGTH, IDEMPOTENCY_KEY_RULE, isIdempotencyKey } from '../../flows/inputs';
import { fieldOf, LINK_REFERENCE_FIELD } from '../../protocol/wire-names';
import { isText, MAX_FIELD_LENGTH, textProblem } from '../../rules/text-field';
import { ApiProperty, ApiSchema } from '../openapi/schema';
import { constraint } from './constraint';

const TEXT = { maxLength: MAX_FIELD_LENGTH };
const OPTIONAL_TEXT = { ...TEXT, required: false };
const OPTIONAL_FLAG = { type: 'boolean', required: false, example: false };

// Optional in OpenAPI only, since the description is built before a factory has chosen the transport.
export const ApiToken = ApiProperty(
  'The token. Always present, unless the app keeps it in the cookie of the same name.',
  { ...OPTIONAL_TEXT, example: 'the token that /request gave' },
);

// The service's own checks, so that a route and the service refuse the same values in the same words.
const IsText = constraint('isText', {
  validate: isText,
  defaultMessage: (field) => textProblem(field?.value),
});
const IsIdempotencyKey = constraint('isIdempotencyKey', {
  validate: isIdempotencyKey,
  defaultMessage: () => IDEMPOTENCY_KEY_RULE,
});
const IsFlag = constraint('isFlag', {
  validate: (value: unknown) => isOn(value) || value === false || value === 'false',
  defaultMessage: () => 'must be true or false',
});

/** A flag as JSON has it, or as a form does. */
type Flag = boolean | 'true' | 'false';

export function isOn(flag: unknown): boolean {
  return flag === true || flag === 'true';
}

/** Whether a body of `/request` asks for the challenge of a link, and not for a code. */
export function isLinkLookUp(body: unknown): boolean {
  return fieldOf(body, 'email') === undefined && fieldOf(body, LINK_REFERENCE_FIELD) !== undefined;
}

export class RequestDto {
  @ApiProperty('The address, as typed.', { ...TEXT, example: 'ann@example.com' })
  @IsText
  email!: string;

  @ApiProperty('What it is verified for; the app has a default.', OPTIONAL_TEXT)
  @IsOptional()
  @IsText
  purpose?: string;

  @ApiProperty('The language of the email; else Accept-Language.', {
    ...OPTIONAL_TEXT,
    example: 'en',
  })
  @IsOptional()
  @IsText
  locale?: string;

  @ApiProperty('Opens a new challenge even if the signed-in user has one to resume.', OPTIONAL_FLAG)
  @IsOptional()
  @IsFlag
  new_challenge?: Flag;
}

export class LinkLookUpDto {
  @ApiProperty('The reference in the emailed link.', TEXT)
  @IsText
  link_reference!: string;

  @ApiProperty('What it is verified for; the app has a default.', OPTIONAL_TEXT)
  @IsOptional()
  @IsText
  purpose?: string;
}

@ApiSchema('TokenBody')
export class TokenDto {
  @ApiToken
  @IsText
  email_otp_verification_token!: string;
}

@ApiSchema('VerifyBody')
export class VerifyDto {
  @ApiToken
  @IsText
  email_otp_verification_token!: string;

  @ApiProperty('The code, as typed. A string, since numbers lose leading zeros.', {
    ...TEXT,
    example: '042917',
  })
  @IsText
  otp!: string;

  @ApiProperty('Random, and made by the client. A replay with it gets the proof again.', {
    required: false,
    minLength: IDEMPOTENCY_KEY_LENGTH.min,
    maxLength: IDEMPOTENCY_KEY_LENGTH.max,
    example: 'a random string of your own',
  })
  @IsOptional()
  @IsIdempotencyKey
  idempotency_key?: string;
}
