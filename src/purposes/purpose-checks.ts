import { isLinkUrl, LINK_RULE } from '../mail/link';
import { editDistance } from '../options/nearest-name';
import type { PurposeClass } from './purpose-classes';
import type { PurposeHandler } from './purpose.types';

const HOOKS = ['currentUserId', 'beforeRequest', 'onVerified'] as const;

/** Throws if the class cannot work as it is written. Call it once Nest has made every provider. */
export function checkPurposeClass({ type, provider }: PurposeClass): void {
  const refuse = (problem: string): never => {
    throw new Error(`EmailVerificationModule: the purpose class ${type.name} ${problem}.`);
  };
  if (provider.isTransient || !provider.isDependencyTreeStatic()) {
    refuse(
      'is request-scoped or transient, or injects a request-scoped provider. Make it a singleton; its hooks get the request as an argument',
    );
  }
  const handler = provider.instance as PurposeHandler;
  const { link } = handler;
  if (link !== undefined && typeof link !== 'function' && !isLinkUrl(link)) {
    refuse(
      `has a bad "link". It must be ${LINK_RULE}, or a function that returns one. If it is built from an environment variable, check that this is set`,
    );
  }
  for (const hook of HOOKS) {
    if (!['undefined', 'function'].includes(typeof handler[hook])) {
      refuse(`has a "${hook}" that is not a function. Make it a method`);
    }
  }
}

/** Says which hook a member seems to be a misspelling of. Every hook is optional, so the compiler cannot. */
export function misspeltHooks({ type, provider }: PurposeClass): string[] {
  const missing = HOOKS.filter((hook) => !(hook in provider.instance));
  return Object.getOwnPropertyNames(type.prototype).flatMap((member) => {
    const meant = missing.find((hook) => isMisspelling(member.toLowerCase(), hook.toLowerCase()));
    return meant
      ? `${type.name}.${member} is never called by the module. Did you mean ${meant}?`
      : [];
  });
}

// Finds `onVerify` and `currentUser`, but not a method of the class's own, such as `isVerified`.
function isMisspelling(member: string, hook: string): boolean {
  return member[0] === hook[0] && editDistance(member, hook) <= 3;
}
