import { Keyring } from './keyring';
import { newOtp, newSecret } from './secrets';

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

describe('Keyring', () => {
  const keyring = new Keyring(['a pepper']);

  // Stored digests must stay readable. From: printf '["code","a",null]' | openssl dgst -sha256 -hmac 'a pepper'
  it('is HMAC-SHA-256 over JSON', () => {
    expect(keyring.digest(['code', 'a', null])).toBe(
      '97a1a194bd7ec6aad03e9328bc48fccf04f276884ad3da7f21fb48574da76ef3',
    );
  });

  it('keeps the parts of a message apart', () => {
    const messages = [
      ['code', 'ab', 'c'],
      ['code', 'a', 'bc'],
      ['code', 'a","bc'],
      ['code', null],
      ['code', 'null'],
      ['code', ''],
    ];
    expect(new Set(messages.map((message) => keyring.digest(message))).size).toBe(messages.length);
  });

  it('compares every character of a digest', () => {
    const digest = keyring.digest(['code']);
    const nearMisses = Array.from(
      digest,
      (_, index) => `${digest.slice(0, index)}x${digest.slice(index + 1)}`,
    );
    expect([keyring.matches(['code'], nearMisses), keyring.matches(['code'], [digest])]).toEqual([
      false,
      true,
    ]);
  });

  it('matches no damaged digest', () => {
    const digest = keyring.digest(['code']);
    expect(keyring.matches(['code'], ['', digest.slice(1), digest.toUpperCase()])).toBe(false);
  });
});
