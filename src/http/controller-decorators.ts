import type { Type } from '@nestjs/common';
import { OptionError } from '../options/option-error';

/** Puts each decorator on the class and on every handler, since an app's guard may look on either. */
export function applyControllerDecorators(
  controller: Type,
  decorators: readonly (ClassDecorator | MethodDecorator)[],
): void {
  const prototype = controller.prototype as object;
  const { constructor: _, ...handlers } = Object.getOwnPropertyDescriptors(prototype);
  for (const [index, decorator] of decorators.entries()) {
    try {
      (decorator as ClassDecorator)(controller);
      for (const [name, descriptor] of Object.entries<PropertyDescriptor>(handlers)) {
        (decorator as MethodDecorator)(prototype, name, descriptor);
      }
    } catch {
      throw new OptionError(
        `controllerDecorators[${index}]`,
        'does not work on both a class and a method',
        'Give a decorator that does, such as one made with SetMetadata',
      );
    }
  }
}
