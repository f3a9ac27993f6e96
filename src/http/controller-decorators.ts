import type { Type } from '@nestjs/common';
import { OptionError } from '../options/option-error';

/** Puts each decorator on the class and on every handler, since an app's guard may look on either. */
export function applyControllerDecorators(
  controller: Type,
  decorators: readonly (ClassDecorator | MethodDecorator)[],
): void {
  const prototype = controller.prototype as object;
  for (const [index, decorator] of decorators.entries()) {
    try {
      (decorator as ClassDecorator)(controller);
      for (const [name, descriptor] of Object.entries(
        Object.getOwnPropertyDescriptors(prototype),
      )) {
        if (name !== 'constructor') {
          (decorator as MethodDecorator)(prototype, name, descriptor as PropertyDescriptor);
        }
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
