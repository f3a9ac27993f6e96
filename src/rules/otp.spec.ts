import { errorCodeOf } from '../../test/support/rules';
import { normalizeOtp } from './otp';

it.each([
  '042917',
  ' 042 917\n',
  '042-917',
  '042–917',
  '042−917',
  '042ｰ917',
  '042\u00a0917',
  '042\u200b917',
  '\u200f042917',
  '０４２９１７',
  '０４２ー９１７',
  '٠٤٢٩١٧',
])('reads %j', (typed) => {
  expect(normalizeOtp(typed, 6)).toBe('042917');
});

it('reads the digits of every numbering system', () => {
  const systems = Intl.supportedValuesOf('numberingSystem').filter(
    (system) => system !== 'hanidec',
  );
  for (const numberingSystem of systems) {
    const typed = new Intl.NumberFormat('en', {
      numberingSystem,
      minimumIntegerDigits: 6,
      useGrouping: false,
    }).format(42_917);
    expect([numberingSystem, normalizeOtp(typed, 6)]).toEqual([numberingSystem, '042917']);
  }
});

it.each([
  '',
  '42917',
  '0429171',
  'O42917',
  'code 042917 (10 min)',
  '04291²',
  '04291e',
  `042917${' '.repeat(1024)}`,
])('refuses %j', (typed) => {
  expect(errorCodeOf(() => normalizeOtp(typed, 6))).toBe('otp_malformed');
});

it('says how many digits the code must have', () => {
  expect(() => normalizeOtp('042917', 9)).toThrow('The code must be 9 digits and nothing else.');
});
