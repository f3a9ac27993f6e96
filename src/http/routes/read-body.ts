import type { Type } from '@nestjs/common';
import { Validator } from 'class-validator';
import { fieldOf } from '../../protocol/wire-names';
import { invalidField } from '../../rules/text-field';
import { propertiesOf } from '../openapi/schema';

const validator = new Validator();

/**
 * Validates a body, or throws `request_invalid` for its first bad field. Handlers call this in place
 * of `@Body()`, whose value the app's global pipes could reject or convert.
 */
export function readBody<Dto extends object>(
  dtoClass: Type<Dto>,
  body: unknown,
  overrides: Record<string, string> = {},
): Dto {
  const dto = new dtoClass();
  // Only the fields that have `@ApiProperty` are read.
  for (const name of propertiesOf(dto)) {
    Reflect.set(dto, name, overrides[name] ?? fieldOf(body, name));
  }
  const [error] = validator.validateSync(dto);
  if (error) throw invalidField(error.property, Object.values(error.constraints ?? {}).join());
  return dto;
}
