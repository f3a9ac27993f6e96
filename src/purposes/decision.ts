import type { HostContext } from '../protocol/challenge.types';
import type { BeforeRequestResult } from '../options/options.types';
import { isObject } from '../options/readers';

/**
 * Merges what the `beforeRequest` option and a purpose class have decided. It goes field by field, so
 * that nothing else that a hook returns, such as an `email`, reaches the request.
 */
export function mergeDecisions(
  ofOption: BeforeRequestResult | undefined,
  ofClass: BeforeRequestResult | undefined,
): BeforeRequestResult {
  const latest = <Key extends keyof BeforeRequestResult>(key: Key): BeforeRequestResult[Key] =>
    ofClass?.[key] === undefined ? ofOption?.[key] : ofClass[key];
  return {
    // Neither hook can undo the other's decoy.
    skipMail: ofClass?.skipMail || ofOption?.skipMail,
    notice: ofClass?.notice || ofOption?.notice,
    userId: latest('userId'),
    trusted: latest('trusted'),
    locale: latest('locale'),
    context: mergeContexts(ofOption?.context, ofClass?.context) ?? latest('context'),
  };
}

function mergeContexts(first: unknown, second: unknown): HostContext {
  if (!hasOnlyKeys(first) || !hasOnlyKeys(second)) return undefined;
  const given = Object.entries(second).filter(([, value]) => value !== undefined);
  return { ...first, ...Object.fromEntries(given) };
}

// A Date or an ObjectId is stored as its `toJSON` says, so it has no keys to merge.
function hasOnlyKeys(value: unknown): value is Record<string, unknown> {
  return isObject(value) && typeof value.toJSON !== 'function';
}
