import { isPurposeName } from '../options/resolve-settings';

const PURPOSE = Symbol('email verification purpose');

/**
 * Makes a provider the `PurposeHandler` of one purpose, and adds that name to `purposes`. List the class
 * in the `providers` of any module. It may inject `EmailVerificationService`.
 */
export function VerificationPurpose(name: string): ClassDecorator {
  if (!isPurposeName(name)) {
    throw new TypeError(
      "@VerificationPurpose needs a name of 1 to 64 ASCII characters. Write @VerificationPurpose('verify-email').",
    );
  }
  return (target) => {
    if (Reflect.hasOwnMetadata(PURPOSE, target)) {
      throw new TypeError(
        `${target.name} has @VerificationPurpose twice. Write a class for each purpose; one may extend the other.`,
      );
    }
    Reflect.defineMetadata(PURPOSE, name, target);
  };
}

/** The purpose of a class under `@VerificationPurpose`, or undefined for any other value. */
export function purposeOf(value: unknown): string | undefined {
  return typeof value === 'function' ? Reflect.getMetadata(PURPOSE, value) : undefined;
}
