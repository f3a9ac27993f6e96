import type { EmailVerificationShapeOptions } from './module-options.types';
import { flag, group, isObject, option } from './readers';

/** The options that shape the module, checked and with their defaults. */
export type Shape = Required<EmailVerificationShapeOptions>;

const readers = {
  path: option<string>(
    'email-verification',
    'a URL path',
    "'auth/email'",
    (value) => typeof value === 'string' && !/[\s?#]/.test(value),
  ),
  controller: flag(true),
  controllerDecorators: option<Shape['controllerDecorators']>(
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

export const SHAPE_KEYS = Object.keys(readers);

/** Parts the argument of `forRoot` or `forRootAsync` into the shape and the rest, which is unchecked. */
export function splitShape(options: unknown): { shape: Shape; rest: Record<string, unknown> } {
  const entries = Object.entries(isObject(options) ? options : {});
  return {
    shape: group<Shape>(readers)(
      Object.fromEntries(entries.filter(([key]) => isShapeKey(key))),
      '',
    ),
    rest: Object.fromEntries(entries.filter(([key]) => !isShapeKey(key))),
  };
}

export function isShapeKey(key: string): boolean {
  return SHAPE_KEYS.includes(key);
}
