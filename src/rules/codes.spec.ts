import {
  aChallenge,
  CODE,
  EMAIL,
  ID,
  issuing,
  MINUTE,
  NOW,
  POLICY,
  resent,
} from '../../test/support/rules';
import {
  boundSecret,
  deadDigests,
  hasLiveCode,
  liveDigests,
  withFreshCode,
  withoutCode,
} from './codes';

const digestOf = (challenge, code) => POLICY.keyring.digest(boundSecret('code', challenge, code));

it('binds a secret to the id, address, purpose and user of its challenge', () => {
  expect(boundSecret('code', aChallenge({ userId: '7' }), CODE)).toEqual([
    'code',
    ID,
    EMAIL,
    'verify-email',
    '7',
    CODE,
  ]);
});

it('stores a code as the digest that earlier releases stored', () => {
  expect(aChallenge().mails[0].codeDigest).toBe(
    'fc27f14ba71b4a7f33aa7be13d0d36ac1146860008238054c8b68f9a020670df',
  );
});

it('keeps a code live until the moment that it expires or is removed', () => {
  const mail = { codeDigest: 'a', codeExpiresAt: NOW };
  expect(hasLiveCode(mail, NOW - 1)).toBe(true);
  expect(hasLiveCode(mail, NOW)).toBe(false);
  expect(hasLiveCode(withoutCode(mail), NOW - 1)).toBe(false);
});

it.each([
  [{ codeDigest: 'a' }, ['a']],
  [{ codeDigest: 'd', formerDigests: ['a', 'b', 'c'] }, ['b', 'c', 'd']],
  [{ codeDigest: null, formerDigests: ['a'] }, ['a']],
])('remembers the last three dead codes of %j', (mail, formerDigests) => {
  expect(withoutCode(mail)).toEqual({ codeDigest: null, formerDigests });
});

it('tells live codes from expired and replaced ones', () => {
  const mails = [
    { codeDigest: 'expired', codeExpiresAt: NOW },
    { codeDigest: null, codeExpiresAt: NOW + 1 },
    { codeDigest: 'live', codeExpiresAt: NOW + 1, formerDigests: ['replaced'] },
  ];
  expect(liveDigests({ mails }, NOW)).toEqual(['live']);
  expect(deadDigests({ mails }, NOW)).toEqual(['expired', 'replaced']);
});

describe('withFreshCode', () => {
  it("replaces the newest email's code, and leaves the others", () => {
    const before = resent(aChallenge(), '222222');
    const { challenge, otp } = withFreshCode(before, NOW + 2 * MINUTE, POLICY);
    expect(challenge.mails).toEqual([
      before.mails[0],
      {
        ...before.mails[1],
        codeDigest: digestOf(before, otp),
        codeExpiresAt: NOW + 12 * MINUTE,
        formerDigests: [digestOf(before, '222222')],
      },
    ]);
  });

  it('draws as many digits as the challenge says, not as the policy does', () => {
    expect(withFreshCode(aChallenge({ otpLength: 9 }), NOW, POLICY).otp).toMatch(/^\d{9}$/);
  });

  it.each([
    [5, 30],
    [25, 35],
  ])('at minute %i, keeps the token and the row until minute %i', (minute, end) => {
    expect(withFreshCode(aChallenge(), NOW + minute * MINUTE, POLICY).challenge).toMatchObject({
      tokenExpiresAt: NOW + end * MINUTE,
      purgeAt: NOW + end * MINUTE,
    });
  });

  it('gives a decoy a digest that neither its own code nor a test code matches', () => {
    const decoy = aChallenge({ decoy: true, otpLength: 15 });
    const { challenge, otp } = withFreshCode(decoy, NOW, issuing(CODE));
    expect(otp).toHaveLength(15);
    expect(challenge.mails[0].codeDigest).toMatch(/^[0-9a-f]{64}$/);
    expect([digestOf(decoy, otp), digestOf(decoy, CODE)]).not.toContain(
      challenge.mails[0].codeDigest,
    );
  });
});
