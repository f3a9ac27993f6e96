import { IsOptional, ValidateBy, validateSync } from 'class-validator';
import { invalidField, isText, textProblem } from '../../rules/text-field';

// Each field has an initial value, so that `readBody` can list the fields.

function IsText(): PropertyDecorator {
  return ValidateBy({ name: 'isText', validator: { validate: isText } });
}

export class RequestDto {
  @IsText() email: string = '';
  @IsOptional() @IsText() purpose: string | undefined = undefined;
  @IsOptional() @IsText() locale: string | undefined = undefined;
}

export class TokenDto {
  @IsText() email_otp_verification_token: string = '';
}

export class OtpDto {
  @IsText() otp: string = '';
}

/**
 * Copies a DTO's fields from the raw body and validates them, or throws `request_invalid`. Handlers
 * take no `@Body()`, so the host's global pipes can neither reject nor convert these fields.
 */
export function readBody<Dto extends object>(Dto: new () => Dto, body: unknown): Dto {
  const dto = new Dto();
  const given = Object(body) as Dto;
  for (const field of Object.keys(dto) as (keyof Dto)[]) dto[field] = given[field];
  const [error] = validateSync(dto);
  if (error) throw invalidField(error.property, textProblem(error.value));
  return dto;
}
