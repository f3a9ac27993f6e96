import { nearestName } from './nearest-name';
import { OptionError } from './option-error';

/** Checks the value given for the option `name`, and returns it or its default. */
export type Reader<T> = (value: unknown, name: string) => T;
type Check = (value: unknown) => boolean;

/** The largest value of an `int` column. */
const MAX_INTEGER = 2 ** 31 - 1;

/** An option that is its default or passes `accepts`. `rule` follows the words "must be". */
export function option<T>(fallback: T, rule: string, example: string, accepts: Check): Reader<T> {
  return (value, name) => {
    if (value === undefined) return fallback;
    if (accepts(value)) return value as T;
    throw new OptionError(
      name,
      `must be ${rule}, but is ${describe(value)}`,
      `Write ${lastPart(name)}: ${example}, or leave it out`,
    );
  };
}

/** An option that has no default. */
export function optional<T>(rule: string, example: string, accepts: Check): Reader<T | undefined> {
  return option<T | undefined>(undefined, rule, example, accepts);
}

export function isWholeNumber(value: unknown, min: number, max: number = MAX_INTEGER): boolean {
  return typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max;
}

export function wholeNumber(fallback: number, min: number, max?: number): Reader<number> {
  const rule = `a whole number ${max ? `from ${min} to ${max}` : `of ${min} or more`}`;
  return option(fallback, rule, String(fallback), (value) => isWholeNumber(value, min, max));
}

/** A duration, which may have a fraction. */
export function seconds(fallback: number, max: number): Reader<number> {
  const accepts: Check = (value) => typeof value === 'number' && value > 0 && value <= max;
  return option(fallback, `a number above 0, up to ${max}`, String(fallback), accepts);
}

export function text(example: string): Reader<string | undefined> {
  return optional('a string', example, (value) => typeof value === 'string');
}

/** A whole number that has no default. */
export function requiredNumber(example: number, max?: number): Reader<number> {
  const read = wholeNumber(example, 1, max);
  return (value, name) => {
    if (value === undefined) {
      throw new OptionError(name, 'is missing', `Write ${lastPart(name)}: ${example}`);
    }
    return read(value, name);
  };
}

/** An option that is off unless it is given. */
export function offByDefault<T>(read: Reader<T>): Reader<T | undefined> {
  return (value, name) => (value === undefined || value === false ? undefined : read(value, name));
}

export function flag(fallback: boolean): Reader<boolean> {
  return option(fallback, 'true or false', `${!fallback}`, (value) => typeof value === 'boolean');
}

/** The first choice is the default. */
export function oneOf<const T extends string>(first: T, second: T): Reader<T> {
  const rule = `'${first}' or '${second}'`;
  return option(first, rule, `'${second}'`, (value) => value === first || value === second);
}

export function callback<T>(example: string): Reader<T | undefined> {
  return optional('a function', example, isFunction);
}

/** Accepts a string that matches. */
export function matches(pattern: RegExp): (value: unknown) => value is string {
  return (value): value is string => typeof value === 'string' && pattern.test(value);
}

/** Accepts a list of one or more values that each pass `accepts`. */
export function listOf(accepts: Check): Check {
  return (value) => Array.isArray(value) && value.length > 0 && value.every(accepts);
}

export function isFunction(value: unknown): boolean {
  return typeof value === 'function';
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * An object of options, each with its own default. An unknown key stops the boot.
 * `readElsewhere` are further names that a misspelt key may have meant.
 */
export function group<T extends object>(
  readers: { [Key in keyof T]: Reader<T[Key]> },
  readElsewhere: string[] = [],
): Reader<T> {
  const known = Object.keys(readers);
  const list = [...known, ...readElsewhere].join(', ');
  return (value = {}, name) => {
    if (!isObject(value)) {
      throw new OptionError(
        name,
        `must be an object, not ${describe(value)}`,
        `Its keys are ${list}`,
      );
    }
    const nameOf = (key: string): string => (name ? `${name}.${key}` : key);
    const unknown = Object.keys(value).find((key) => !known.includes(key));
    if (unknown !== undefined) {
      const nearest = nearestName(unknown, [...known, ...readElsewhere]);
      const fix = nearest ? `Write "${nameOf(nearest)}" instead` : `The options here are ${list}`;
      throw new OptionError(nameOf(unknown), 'is unknown', fix);
    }
    const read = (key: string): unknown => readers[key as keyof T](value[key], nameOf(key));
    return Object.fromEntries(known.map((key) => [key, read(key)])) as T;
  };
}

function describe(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (value === '') return 'an empty string';
  if (typeof value === 'string') {
    if (/^\d+$/.test(value)) return 'a string (convert an environment variable with Number())';
    return /^[\s"']|\s$/.test(value)
      ? "a string with quotes or spaces around it (Docker's --env-file keeps them)"
      : 'a string that does not fit';
  }
  return Array.isArray(value) ? 'a list that does not fit' : `of type ${typeof value}`;
}

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}
