import { MIN_OTP_LENGTH } from '../rules/codes';
import { longestGuessable } from '../rules/mailbox';
import type { Limits } from '../rules/policy';
import { readDatabase } from './database-option';
import { readDomainCheck } from './domain-check-option';
import { DAY_SECONDS, generalLifetimes, readPerPurpose, ttlReaders } from './lifetime-options';
import { readMail } from './mail-options';
import {
  callback,
  flag,
  group,
  isFunction,
  isObject,
  isWholeNumber,
  listOf,
  matches,
  offByDefault,
  oneOf,
  option,
  optional,
  requiredNumber,
  seconds,
  wholeNumber,
} from './readers';
import { readPepper, readTestCodes } from './secret-options';
import type { Settings, ThrottleSettings } from './settings';
import { STATIC_KEYS } from './static-options';

const MAX_TIMEOUT_SECONDS = 3600;
// Each email adds to its challenge's row, which must fit in a MySQL text column.
const MAX_RESENDS = 100;

export const isPurposeName = matches(/^[\x20-\x7E]{1,64}$/);

const readThrottle = group<ThrottleSettings>({
  send: group({ limit: wholeNumber(10, 1), windowSeconds: wholeNumber(60, 1, DAY_SECONDS) }),
  check: group({ limit: wholeNumber(60, 1), windowSeconds: wholeNumber(60, 1, DAY_SECONDS) }),
  daily: offByDefault(group({ limit: requiredNumber(100) })),
  // A storage may keep its window in a timer, and Node's reach 24 days.
  total: offByDefault(
    group({ limit: requiredNumber(2000), windowSeconds: requiredNumber(3600, 24 * DAY_SECONDS) }),
  ),
  storage: optional(
    'a ThrottlerStorage',
    'new ThrottlerStorageRedisService(url)',
    (value) => isObject(value) && isFunction(value.increment),
  ),
});

const readers = {
  pepper: readPepper,
  database: readDatabase,
  otpLength: wholeNumber(6, MIN_OTP_LENGTH, 12),
  ...ttlReaders({ otpTtlSeconds: 600, tokenTtlSeconds: 1800, proofTtlSeconds: 900 }),
  // Read below, once the general lifetimes are known.
  perPurpose: (value: unknown): unknown => value,
  maxAttempts: wholeNumber(5, 1),
  maxResends: wholeNumber(2, 0, MAX_RESENDS),
  keepEarlierCodes: flag(true),
  purposes: option<Settings['purposes']>(
    ['verify-email'],
    'a list of one or more names, each of 1 to 64 ASCII characters',
    "['sign-up', 'change-email']",
    listOf(isPurposeName),
  ),
  // Read below, once the code's length is known.
  testCodes: (value: unknown): unknown => value,
  mail: readMail,
  delivery: group<Settings['delivery']>({
    mode: oneOf('background', 'inline'),
    concurrency: wholeNumber(10, 1),
    maxPending: wholeNumber(10_000, 1),
    timeoutSeconds: seconds(20, MAX_TIMEOUT_SECONDS),
  }),
  limits: group<Limits>({
    cooldownSeconds: wholeNumber(60, 0, DAY_SECONDS),
    perClient: group({ hour: wholeNumber(5, 1), day: wholeNumber(10, 1) }),
    perMailbox: group({ hour: wholeNumber(10, 1), day: wholeNumber(30, 1) }),
    trusted: group({ hour: wholeNumber(5, 1), day: wholeNumber(10, 1) }),
    escalateAfter: option<number | false>(
      25,
      'a whole number of 1 or more, or false',
      '25',
      (value) => value === false || isWholeNumber(value, 1),
    ),
  }),
  throttle: (value: unknown, name: string): Settings['throttle'] =>
    value !== false && readThrottle(value, name),
  checkDomain: readDomainCheck,
  clientKey: callback<Settings['clientKey']>('(request) => request.ip'),
  beforeRequest: callback<Settings['beforeRequest']>('async ({ email, request }) => { ... }'),
  onVerified: callback<Settings['onVerified']>('async ({ email, userId }) => { ... }'),
  tokenTransport: oneOf('body', 'cookie'),
  requireHttps: flag(false),
  clock: option<Settings['clock']>(
    () => Date.now(),
    'a function that returns epoch milliseconds',
    '() => Date.now()',
    (value) => typeof value === 'function' && Number.isFinite(value()),
  ),
};
const readOptions = group(readers, STATIC_KEYS);

/** The options that a factory may compute. */
export const OPTION_KEYS = Object.keys(readers);

/** Checks the options and fills in their defaults, or throws an error that says what to write. */
export function resolveSettings(options: unknown): Settings {
  const {
    pepper: keyring,
    testCodes,
    clock,
    perPurpose,
    otpTtlSeconds,
    tokenTtlSeconds,
    proofTtlSeconds,
    ...rest
  } = readOptions(options, '');
  const ttls = { otpTtlSeconds, tokenTtlSeconds, proofTtlSeconds };
  const general = generalLifetimes(ttls, options);
  const byPurpose = readPerPurpose(perPurpose, ttls);
  const { otpLength, maxAttempts, limits } = rest;
  const guessableSeconds = longestGuessable([general, ...byPurpose.values()]);
  return {
    ...rest,
    keyring,
    lifetimesOf: ({ purpose }) => byPurpose.get(purpose) ?? general,
    perPurposeNames: [...byPurpose.keys()],
    mailboxPolicy: { otpLength, maxAttempts, limits, guessableSeconds },
    testCodes: readTestCodes(testCodes, otpLength),
    clock: () => Math.floor(clock()),
  };
}
