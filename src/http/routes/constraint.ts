import {
  getMetadataStorage,
  ValidationTypes,
  type ValidatorConstraintInterface,
} from 'class-validator';

/**
 * Makes a class-validator decorator. `ValidateBy` would fetch the validator from the container that the
 * app gave to `useContainer`, which does not have it. This one is registered with its instance.
 */
export function constraint(
  name: string,
  instance: ValidatorConstraintInterface,
): PropertyDecorator {
  const storage = getMetadataStorage();
  // class-validator links a property to its constraint by a class.
  class Constraint {}
  storage.addConstraintMetadata({ target: Constraint, name, async: false, instance });
  return (prototype, property) =>
    storage.addValidationMetadata({
      type: ValidationTypes.CUSTOM_VALIDATION,
      name,
      target: prototype.constructor,
      propertyName: String(property),
      constraintCls: Constraint,
      constraints: [],
      message: '',
      groups: [],
      each: false,
      validationTypeOptions: undefined,
    });
}
