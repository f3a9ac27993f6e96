import { Keyring } from './keyring';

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

describe('after a rotation', () => {
  const rotated = new Keyring(['a new pepper', 'a pepper']);
  const digests = [new Keyring(['a new pepper']).digest(['code']), keyring.digest(['code'])];

  it('makes new digests with the first pepper', () => {
    expect(rotated.digest(['code'])).toBe(digests[0]);
    expect(rotated.digests(['code'])).toEqual(digests);
  });

  it('accepts a digest under any of its peppers, and under no other', () => {
    for (const digest of digests) expect(rotated.matches(['code'], ['other', digest])).toBe(true);
    expect(keyring.matches(['code'], [digests[0]])).toBe(false);
  });
});
