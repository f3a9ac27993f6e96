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

/** Parts the argument of `forRoot` or `forRootAsync` into the shape and the rest, which is unchecked. */
export function splitStaticOptions(options: unknown): {
  staticOptions: StaticOptions;
  rest: Record<string, unknown>;
} {
  const entries = Object.entries(isObject(options) ? options : {});
  return {
    staticOptions: group<StaticOptions>(readers)(
      Object.fromEntries(entries.filter(([key]) => isStaticKey(key))),
      '',
    ),
    rest: Object.fromEntries(entries.filter(([key]) => !isStaticKey(key))),
  };
}

export function isStaticKey(key: string): boolean {
  return STATIC_KEYS.includes(key);
}
