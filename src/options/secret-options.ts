import { describeError } from '../common/logger';
import { normalizeEmail } from '../rules/email-address';
import { Keyring } from '../rules/keyring';
import { OptionError, UNSET_VARIABLE_ADVICE } from './option-error';
import { isObject } from './readers';

const MIN_PEPPER_LENGTH = 32;

export function readPepper(value: unknown, name: string): Keyring {
  const [current, ...older]: unknown[] = Array.isArray(value) ? value : [value];
  const checked = [current, ...older].map((pepper, index) => {
    if (typeof pepper === 'string' && pepper.trim().length >= MIN_PEPPER_LENGTH) return pepper;
    const found =
      pepper === undefined ? 'missing' : typeof pepper === 'string' ? 'too short' : 'not a string';
    throw new OptionError(
      Array.isArray(value) ? `${name}[${index}]` : name,
      `must be a random string of ${MIN_PEPPER_LENGTH} or more characters, but is ${found}`,
      `Make one with \`openssl rand -base64 32\` and keep it with your other secrets. ${UNSET_VARIABLE_ADVICE}`,
    );
  });
  return new Keyring(checked as [string, ...string[]]);
}

export function readTestCodes(value: unknown = {}, otpLength: number): Map<string, string> {
  const fix = `Write testCodes: { 'review@acme.example': '<${otpLength} random digits>' }`;
  const fail = (problem: string): OptionError => new OptionError('testCodes', problem, fix);
  if (!isObject(value)) throw fail('must be an object of codes by address');

  const codes = new Map<string, string>();
  for (const [address, code] of Object.entries(value)) {
    if (typeof code !== 'string' || !/^\d+$/.test(code) || code.length !== otpLength) {
      throw fail(`must have strings of ${otpLength} digits (otpLength) as its values`);
    }
    try {
      codes.set(normalizeEmail(address), code);
    } catch (error) {
      throw fail(`must have addresses as its keys (${describeError(error)})`);
    }
  }
  return codes;
}
