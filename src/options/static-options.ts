import type { EmailVerificationStaticOptions } from './module-options.types';
import { flag, group, isFunction, isObject, matches, option } from './readers';

/** The options that shape the module, checked and with their defaults. */
export type StaticOptions = Required<EmailVerificationStaticOptions>;

const readers = {
  path: option('email-verification', 'a URL path', "'auth/email'", matches(/^[^\s?#]*$/)),
  controller: flag(true),
  serveElement: flag(true),
  controllerDecorators: option<StaticOptions['controllerDecorators']>(
    [],
    'a list of decorators',
    '[Public()]',
    (value) => Array.isArray(value) && value.every(isFunction),
  ),
  dataSourceName: option('default', 'the name of a data source', "'accounts'", matches(/./s)),
  isGlobal: flag(true),
};

export const STATIC_KEYS = Object.keys(readers);

/** Splits the argument of `forRoot` or `forRootAsync` into the static options and the unchecked rest. */
export function splitStaticOptions(options: unknown): [StaticOptions, Record<string, unknown>] {
  const entries = Object.entries(isObject(options) ? options : {});
  const given = Object.fromEntries(entries.filter(([key]) => STATIC_KEYS.includes(key)));
  const rest = Object.fromEntries(entries.filter(([key]) => !STATIC_KEYS.includes(key)));
  // `controller: false` means no routes at all, unless the element is asked for by name.
  if (given.controller === false) given.serveElement ??= false;
  return [group<StaticOptions>(readers)(given, ''), rest];
}
