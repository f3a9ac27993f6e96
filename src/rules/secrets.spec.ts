import { ID, TOKEN } from '../../test/support/rules';
import { challengeIdOf, newOtp, newReference, newSecret } from './secrets';

it.each([6, 15])(
  'draws every digit at every place of a %i-digit code, leading zeros too',
  (length) => {
    const codes = Array.from({ length: 1000 }, () => newOtp(length));
    expect(new Set(codes.map((code) => code.length))).toEqual(new Set([length]));
    for (let place = 0; place < length; place++) {
      expect(new Set(codes.map((code) => code[place])).size).toBe(10);
    }
  },
);

it('draws nothing from Math.random', () => {
  const random = jest.spyOn(Math, 'random');
  const drawn = [newOtp(6), newSecret()];
  const calls = random.mock.calls.length;
  random.mockRestore();
  expect([drawn.length, calls]).toEqual([2, 0]);
});

it('makes secrets of 256 bits', () => {
  expect(Buffer.from(newSecret(), 'base64url')).toHaveLength(32);
  expect(newSecret()).not.toBe(newSecret());
});

it('makes references of four consonants', () => {
  for (let drawn = 0; drawn < 100; drawn++) {
    expect(newReference()).toMatch(/^[BCDFGHJKMNPQRSTVWXZ]{4}$/);
  }
});

it('stores a challenge under the SHA-256 of its token', () => {
  expect(challengeIdOf(TOKEN)).toBe(ID);
});
