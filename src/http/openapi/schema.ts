import type { Type } from '@nestjs/common';

// The metadata that `@ApiProperty` writes, so that we never have to load @nestjs/swagger.
const PROPERTY = 'swagger/apiModelProperties';
const PROPERTY_LIST = 'swagger/apiModelPropertiesArray';

/** Names a class's OpenAPI schema. Generated clients depend on these names, so they never change. */
export function ApiSchema(name: string): ClassDecorator {
  return (target) =>
    void Object.defineProperty(target, 'name', { value: `EmailVerification${name}` });
}

/** Describes a property: a required string, unless `schema` says otherwise. Required ones are listed first. */
export function ApiProperty(description?: string, schema: object = {}): PropertyDecorator {
  return (target, key) => {
    const property = {
      type: 'string',
      required: true,
      ...(description && { description }),
      ...schema,
    };
    Reflect.defineMetadata(PROPERTY, property, target, key);
    const rank = (name: string): number => (schemaOf(target, name).required ? 0 : 1);
    const names = [...propertiesOf(target), String(key)].toSorted((a, b) => rank(a) - rank(b));
    Reflect.defineMetadata(
      PROPERTY_LIST,
      names.map((name) => `:${name}`),
      target,
    );
  };
}

/** The described properties of a class's prototype. */
export function propertiesOf(prototype: object): string[] {
  const list = (Reflect.getMetadata(PROPERTY_LIST, prototype) ?? []) as string[];
  return list.map((entry) => entry.slice(1));
}

export function setExample({ prototype }: Type, key: string, example: string): void {
  const schema = { ...schemaOf(prototype as object, key), example };
  Reflect.defineMetadata(PROPERTY, schema, prototype as object, key);
}

function schemaOf(prototype: object, key: string): { required: boolean } {
  return Reflect.getMetadata(PROPERTY, prototype, key) as { required: boolean };
}
