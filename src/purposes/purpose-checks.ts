import { types } from 'node:util';
import { isLinkUrl, LINK_RULE } from '../mail/link';
import { editDistance } from '../options/nearest-name';
import type { Settings } from '../options/settings';
import type { PurposeClass } from './purpose-classes';
import type { PurposeHandler } from './purpose.types';

const HOOKS = ['currentUserId', 'beforeRequest', 'onVerified', 'describeAction'] as const;

/** Throws if the class cannot work as it is written. Call it once Nest has made every provider. */
export function checkPurposeClass({ type, provider }: PurposeClass, settings: Settings): void {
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
  const problem = handler.describeAction && actionProblem(handler, settings);
  if (problem) refuse(`has "describeAction", ${problem}`);
}

function actionProblem(handler: PurposeHandler, { tokenTransport }: Settings): string | undefined {
  if (handler.currentUserId === undefined) {
    return 'but no "currentUserId". Add it, so that only the user who asked can spend the proof';
  }
  if (handler.link !== undefined) {
    return 'and a "link". Remove the link: nobody may approve an action with one click';
  }
  if (handler.beforeRequest !== undefined) {
    return 'and a "beforeRequest", which would never run. Move its checks to the route that calls service.request()';
  }
  if (types.isAsyncFunction(Reflect.get(handler, 'describeAction'))) {
    return 'which is async. Make it a plain method that reads only "context"';
  }
  if (tokenTransport === 'cookie') {
    return "whose token your route must hand to the page, and the cookie transport cannot do that. Set tokenTransport: 'body'";
  }
  return undefined;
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
