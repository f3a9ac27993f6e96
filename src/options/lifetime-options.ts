import type { Lifetimes } from '../rules/policy';
import { OptionError } from './option-error';
import type { PurposeOptions } from './options.types';
import { group, isObject, option, wholeNumber, type Reader } from './readers';

export const DAY_SECONDS = 86_400;
const MAX_TTL_SECONDS = 30 * DAY_SECONDS;

type TtlOptions = Required<PurposeOptions>;

const readPurposes = option<Record<string, unknown>>(
  {},
  'a plain object with a key for each purpose',
  "{ 'verify-email': { otpTtlSeconds: 86_400 } }",
  (value) => isObject(value) && !(value instanceof Map),
);

/** Reads the three lifetimes, at the top of the options or for one purpose. */
export function ttlReaders(defaults: TtlOptions): Record<keyof TtlOptions, Reader<number>> {
  return {
    otpTtlSeconds: wholeNumber(defaults.otpTtlSeconds, 1, DAY_SECONDS),
    tokenTtlSeconds: wholeNumber(defaults.tokenTtlSeconds, 1, MAX_TTL_SECONDS),
    proofTtlSeconds: wholeNumber(defaults.proofTtlSeconds, 1, MAX_TTL_SECONDS),
  };
}

/** The lifetimes of a purpose that sets none. `general` is what `ttlReaders` has read from `options`. */
export function generalLifetimes(general: TtlOptions, options: unknown): Lifetimes {
  checkTokenTtl(general, options, 'tokenTtlSeconds');
  return toLifetimes(general, general);
}

/** Reads `perPurpose`. What a purpose leaves out comes from `general`. */
export function readPerPurpose(value: unknown, general: TtlOptions): Map<string, Lifetimes> {
  const readTtls = group<TtlOptions>(ttlReaders(general));
  return new Map(
    Object.entries(readPurposes(value, 'perPurpose')).map(([purpose, given]) => {
      const name = `perPurpose.${purpose}`;
      const ttls = readTtls(given, name);
      checkTokenTtl(ttls, given, `${name}.tokenTtlSeconds`);
      return [purpose, toLifetimes(ttls, general)];
    }),
  );
}

function toLifetimes(ttls: TtlOptions, general: TtlOptions): Lifetimes {
  return {
    ...ttls,
    tokenTtlSeconds: Math.max(ttls.tokenTtlSeconds, ttls.otpTtlSeconds),
    // A code for a day is no reason to keep a failing email in the queue for a day.
    retrySeconds: Math.min(ttls.otpTtlSeconds, general.otpTtlSeconds),
  };
}

// A default that is too short is raised, but a value that was given is never changed in silence.
function checkTokenTtl(ttls: TtlOptions, given: unknown, name: string): void {
  const { otpTtlSeconds, tokenTtlSeconds } = ttls;
  const wasGiven = isObject(given) && given.tokenTtlSeconds !== undefined;
  if (wasGiven && tokenTtlSeconds < otpTtlSeconds) {
    throw new OptionError(
      name,
      `must not be below otpTtlSeconds (${otpTtlSeconds}), since a code is useless without its token`,
      `Write tokenTtlSeconds: ${otpTtlSeconds} or more, or leave it out`,
    );
  }
}
