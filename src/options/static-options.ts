import type { EmailVerificationStaticOptions } from './module-options.types';
import { flag, group, isObject, option } from './readers';

/** The options that shape the module, checked and with their defaults. */
export type StaticOptions = Required<EmailVerificationStaticOptions>;

const readers = {
  path: option<string>(
    'email-verification',
    'a URL path',
    "'auth/email'",
    (value) => typeof value === 'string' && !/[\s?#]/.test(value),
  ),
  controller: flag(true),
  serveElement: flag(true),
  controllerDecorators: option<StaticOptions['controllerDecorators']>(
    [],
    'a list of decorators',
    '[Public()]',
    (value) => Array.isArray(value) && value.every((decorator) => typeof decorator === 'function'),
  ),
  dataSourceName: option<string>(
    'default',
    'the name of a data source',
    "'accounts'",
    (value) => typeof value === 'string' && value !== '',
  ),
  isGlobal: flag(true),
};

export const STATIC_KEYS = Object.keys(readers);

/** Splits the argument of `forRoot` or `forRootAsync` into the static options and the unchecked rest. */
export function splitStaticOptions(options: unknown): {
  staticOptions: StaticOptions;
  rest: Record<string, unknown>;
} {
  const entries = Object.entries(isObject(options) ? options : {});
  const given = Object.fromEntries(entries.filter(([key]) => isStaticKey(key)));
  // `controller: false` means no routes at all, unless the element is asked for by name.
  if (given.controller === false) given.serveElement ??= false;
  return {
    staticOptions: group<StaticOptions>(readers)(given, ''),
    rest: Object.fromEntries(entries.filter(([key]) => !isStaticKey(key))),
  };
}

export function isStaticKey(key: string): boolean {
  return STATIC_KEYS.includes(key);
}
