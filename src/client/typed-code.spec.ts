import { normalizeOtp } from '../rules/otp';
import { findCode, withoutSeparators } from './typed-code';

const link = (code) => `https://app.example/100200#email-verification=KXQM.${code}`;

it.each([
  ['Your code is 862331.', '862331'],
  ['code 862 331 (10 min)', '862331'],
  ['862331\n10 minutes', '862331'],
  ['رمزك ٠٤٢٩١٧', '٠٤٢٩١٧'],
  ['８６２ー３３１', '862331'],
  ['862331 is your code. Enter 862331.', '862331'],
  [link('862331'), '862331'],
  [`862331 ${link('862331')} Singapore 018956`, '862331'],
  [`862331 ${link('8623')}`.replace('100200', ''), '862331'],
  [`${link('862331')} ${link('862332')}`, undefined],
  ['862331 or 862332', undefined],
  ['8623310', undefined],
  ['O62331', undefined],
])('finds in %j the code %s', (text, code) => {
  expect(findCode(text, 6)).toBe(code);
});

it.each([
  ' ',
  '\u00a0',
  '-',
  '–',
  '−',
  'ー',
  'ｰ',
  '\u200b',
  '\u00ad',
  '\u3164',
  '\ufe0f',
  '\ufff9',
])('skips the separator %j, as the server does', (separator) => {
  const typed = `862${separator}331`;
  expect([
    withoutSeparators(typed),
    findCode(`Code: ${typed}.`, 6),
    normalizeOtp(typed, 6),
  ]).toEqual(['862331', '862331', '862331']);
});
