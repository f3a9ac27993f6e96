import fc from 'fast-check';
import { normalizeOtp } from './otp';

function normalizeOrNull(typed) {
  try {
    return normalizeOtp(typed, 6);
  } catch (error) {
    if (error.errorCode === 'otp_malformed') return null;
    throw error;
  }
}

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
    { seed: 20_300_101, numRuns: 3000 },
  );
});
