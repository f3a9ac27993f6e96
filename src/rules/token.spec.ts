import { createHmac } from 'node:crypto';
import {
  aChallenge,
  ENCODED_ID,
  ID,
  POLICY,
  resent,
  ROTATED,
  TOKEN,
} from '../../test/support/rules';
import { Keyring } from './keyring';
import { challengeIdOfToken, ifTokenFits, withFurtherToken } from './token';

const { keyring } = POLICY;
const { challenge: resumed, token } = withFurtherToken(aChallenge(), keyring);

it('finds one challenge by its first token and by its further token', () => {
  expect([TOKEN, token].map(challengeIdOfToken)).toEqual([ID, ID]);
  expect([TOKEN, token].map((each) => ifTokenFits(resumed, each, keyring))).toEqual([
    resumed,
    resumed,
  ]);
});

it('keys the stored seed with the pepper, and binds it to the challenge', () => {
  const seeded = aChallenge({}, { tokenSeed: 'a seed' });
  const digest = createHmac('sha256', 'a pepper')
    .update(`["token","${ID}","ann@example.com","verify-email",null,"a seed"]`)
    .digest('base64url');
  expect(withFurtherToken(seeded, keyring).token).toBe(ENCODED_ID + digest);
});

it('needs a random seed, so the pepper and an email give no token', () => {
  expect(withFurtherToken(aChallenge(), keyring).token).not.toBe(token);
  expect(resumed.mails[0].tokenSeed).toHaveLength(43);
});

it('changes the challenge only the first time', () => {
  const again = withFurtherToken(resumed, keyring);
  expect(again.challenge).toBe(resumed);
  expect(again.token).toBe(token);
});

it.each([
  ['after a resend', resent(resumed, '222222'), keyring],
  ['after a pepper rotation', resumed, ROTATED.keyring],
])('fits %s', (_, stored, keys) => {
  expect(ifTokenFits(stored, token, keys)).toBe(stored);
});

it.each([
  ['no challenge', undefined, token, keyring],
  ['a challenge that was never resumed', aChallenge(), token, keyring],
  ['the id with another ending', resumed, ENCODED_ID + 'A'.repeat(43), keyring],
  ['the id and the stored seed', resumed, ENCODED_ID + resumed.mails[0].tokenSeed, keyring],
  ['another pepper', resumed, token, new Keyring(['another pepper'])],
  ['an edited user', { ...resumed, userId: 'bob' }, token, keyring],
])('does not fit %s', (_, stored, given, keys) => {
  expect(ifTokenFits(stored, given, keys)).toBeUndefined();
});

it("takes no shorter handle, such as an email's id, for a token of that challenge", () => {
  for (const handle of [ENCODED_ID, token.slice(0, 59), token.slice(0, 85), `${token}A`]) {
    expect(challengeIdOfToken(handle)).not.toBe(ID);
  }
});
