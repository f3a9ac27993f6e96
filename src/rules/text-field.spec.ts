import { errorOf } from '../../test/support/rules';
import { optionalText, requireText } from './text-field';

it.each([0, 1024])('accepts a string of %i characters', (length) => {
  const text = 'a'.repeat(length);
  expect([requireText('otp', text), optionalText('otp', text)]).toEqual([text, text]);
});

it.each([
  ['is missing', undefined],
  ['is missing', null],
  ['is over 1024 characters long', 'a'.repeat(1025)],
  ['must be a string, since a number loses leading zeros', 42_917],
  ['must be a string', ['042917']],
])('names a required field that %s, and does not repeat its value', (problem, value) => {
  expect(errorOf(() => requireText('otp', value))).toMatchObject({
    errorCode: 'request_invalid',
    message: `The field "otp" ${problem}.`,
    details: { field: 'otp' },
  });
});

it('lets an optional field be absent or null, but not of another type', () => {
  expect(optionalText('locale', undefined)).toBeUndefined();
  expect(optionalText('locale', null)).toBeUndefined();
  expect(() => optionalText('locale', false)).toThrow('"locale" must be a string');
});
