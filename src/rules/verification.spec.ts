import {
  aChallenge,
  CODE,
  ENCODED_ID,
  errorCodeOf,
  MINUTE,
  NOW,
  POLICY,
  resent,
  ROTATED,
  TOKEN,
  WRONG_CODE,
} from '../../test/support/rules';
import { isProofValid } from './proof';
import { checkCode } from './verification';

const KEY = 'a key';

const check = (
  stored,
  { token = TOKEN, otp = CODE, key, hasHook = false, at = NOW, policy = POLICY } = {},
) => checkCode(stored, { token, otp, idempotencyKey: key }, hasHook, at, policy);
const holdsItsProof = ({ challenge, proof }, at = NOW) =>
  isProofValid(challenge, proof, { purpose: 'verify-email' }, at, POLICY);

describe('a first call', () => {
  it('gets a random proof for the right code', () => {
    const { result, challenge, proven } = check(aChallenge());
    expect(result).toBe('right');
    expect(challenge).toMatchObject({
      status: 'verified',
      hookBeats: null,
      idempotencyDigest: null,
    });
    expect(holdsItsProof({ challenge, proof: proven.proof })).toBe(true);
    expect(check(aChallenge()).proven.proof).not.toBe(proven.proof);
  });

  it('leaves the verification incomplete while there is a hook to run', () => {
    expect(check(aChallenge(), { hasHook: true }).challenge.hookBeats).toBe(0);
  });

  it('gets no proof for a wrong code', () => {
    expect(check(aChallenge(), { otp: WRONG_CODE, key: KEY })).toEqual({
      result: 'wrong',
      challenge: expect.objectContaining({
        attemptsRemaining: 4,
        proofDigest: null,
        idempotencyDigest: null,
      }),
      liveCodes: 1,
      superseded: false,
    });
  });

  it('is refused for an unknown token', () => {
    expect(errorCodeOf(() => check(undefined))).toBe('token_invalid');
  });

  it('with a key, derives the proof and digests that earlier releases derived', () => {
    expect(check(aChallenge(), { key: KEY }).proven).toMatchObject({
      proof: `${ENCODED_ID}B9cbpD9BZ1P79-9tT8XiENxE2lcs3gfLFqCXbK0ctyo`,
      challenge: {
        proofDigest: '9e9efd7e568639aab641803504dc442e6a6aba30f2db5869854ee36408cd8480',
        idempotencyDigest: '55e664014604d36fa226b92be7efbcf8cb461e663bd339100d17999604a3419c',
      },
    });
  });

  it.each([
    { token: 'another token' },
    { key: 'another key' },
    { otp: '222222' },
    { policy: ROTATED },
  ])('needs the token, key, code and pepper to derive that proof: case %#', (other) => {
    const stored = resent(aChallenge(), '222222');
    expect(check(stored, { key: KEY, ...other }).proven.proof).not.toBe(
      check(stored, { key: KEY }).proven.proof,
    );
  });
});

describe('a replay after a completed verification', () => {
  const first = () => check(aChallenge(), { key: KEY }).proven;
  const replay = (given, row) => check({ ...first().challenge, ...row }, { key: KEY, ...given });

  it.each([
    ['at once', {}],
    ['with the code typed another way', { otp: '042 917' }],
    ["in the proof's last moment", { at: NOW + 15 * MINUTE - 1 }],
    ['after a rotation', { policy: ROTATED }],
  ])('gets the same proof %s, and forces a write', (_, given) => {
    const proven = first();
    expect(check(proven.challenge, { key: KEY, ...given })).toEqual({
      result: 'replay',
      challenge: proven.challenge,
      proven,
      forceWrite: true,
    });
  });

  it('works after the token has expired', () => {
    expect(replay({}, { tokenExpiresAt: NOW }).result).toBe('replay');
  });

  it('costs an attempt with a wrong code', () => {
    const { challenge } = first();
    expect(check(challenge, { key: KEY, otp: WRONG_CODE })).toEqual({
      result: 'wrong replay',
      challenge: { ...challenge, attemptsRemaining: 4 },
    });
  });

  it.each([
    ['no key', { key: undefined }, {}],
    ['another key', { key: 'another key' }, {}],
    ['a key that the first call lacked', {}, { idempotencyDigest: null }],
    ['a malformed code', { otp: '123' }, {}],
    ['an expired proof', { at: NOW + 15 * MINUTE }, {}],
    ['a used proof', {}, { proofUsed: true }],
    ['no attempts left', {}, { attemptsRemaining: 0 }],
  ])('is refused with %s', (_, given, row) => {
    expect(errorCodeOf(() => replay(given, row))).toBe('already_verified');
  });
});

describe('a replay while the hook is unfinished', () => {
  const unfinished = (key) => check(aChallenge(), { key, hasHook: true });

  it('gets the same proof with the same key', () => {
    const { challenge, proven } = unfinished(KEY);
    expect(check(challenge, { key: KEY })).toMatchObject({ result: 'replay', proven });
  });

  it.each([
    [undefined, undefined],
    [KEY, undefined],
    [undefined, KEY],
  ])('gets a new proof, not yet stored, with key %s and then %s', (firstKey, key) => {
    const first = unfinished(firstKey);
    const { proven, ...replay } = check(first.challenge, { key });
    expect(replay).toEqual({ result: 'replay', challenge: first.challenge, forceWrite: true });
    expect(proven.proof).not.toBe(first.proven.proof);
    expect(holdsItsProof(proven)).toBe(true);
  });

  it('accepts the code that was live when it was verified', () => {
    expect(check(unfinished().challenge, { at: NOW + 12 * MINUTE }).result).toBe('replay');
  });

  it('takes an attempt for a code that had expired by then', () => {
    const at = NOW + 10 * MINUTE;
    const { challenge } = check(resent(aChallenge(), '222222'), {
      otp: '222222',
      hasHook: true,
      at,
    });
    expect(check(challenge, { at })).toEqual({
      result: 'wrong replay',
      challenge: { ...challenge, attemptsRemaining: 4 },
    });
  });
});
