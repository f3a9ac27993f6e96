import fc from 'fast-check';
import { seeded } from '../../test/support/rules';
import { normalizeOtp } from './otp';

function normalizeOrNull(typed) {
  try {
    return normalizeOtp(typed, 6);
  } catch (error) {
    if (error.errorCode === 'otp_malformed') return null;
    throw error;
  }
}

it.each([
  '042917',
  ' 042 917\n',
  '042-917',
  '042–917',
  '042\u00a0917',
  '042\u200b917',
  '\u200f042917',
  '０４２９１７',
  '０４２ー９１７',
  '٠٤٢٩١٧',
])('reads %j', (typed) => {
  expect(normalizeOrNull(typed)).toBe('042917');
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
    expect([numberingSystem, normalizeOrNull(typed)]).toEqual([numberingSystem, '042917']);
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
  expect(normalizeOrNull(typed)).toBeNull();
});

it('says how many digits the code must have', () => {
  expect(() => normalizeOtp('042917', 9)).toThrow('The code must be 9 digits and nothing else.');
});

it('gives six ASCII digits that it would give again, or its own error, on any string', () => {
  const nearCode = fc.string({
    unit: fc.constantFrom(...Array.from('0189٤９𝟗 -\u200b\ud800')),
    minLength: 6,
    maxLength: 9,
  });
  fc.assert(
    fc.property(fc.oneof(nearCode, fc.string({ unit: 'binary' })), (typed) => {
      const otp = normalizeOrNull(typed);
      expect(otp ?? '000000').toMatch(/^[0-9]{6}$/);
      expect(otp && normalizeOrNull(otp)).toBe(otp);
    }),
    seeded(3000),
  );
});
