import { ENCODED_ID, ID, POLICY, ROTATED } from '../../test/support/rules';
import { challengeIdOfHandle, findMail, handleOf, mailIdOf } from './handle';

// Mail providers hold these ids, and quote them in a bounce.
const MAIL_IDS = [`${ENCODED_ID}Vw68X918npWpHGmw`, `${ENCODED_ID}fMBC2QmEhlCqMPkv`];
const withMails = (count) => ({ id: ID, mails: Array.from({ length: count }, () => ({})) });

it.each([16, 43])('finds the challenge of a handle with %i more characters', (length) => {
  const handle = handleOf(ID, '-'.repeat(length));
  expect(handle).toBe(ENCODED_ID + '-'.repeat(length));
  expect(challengeIdOfHandle(handle)).toBe(ID);
});

it.each([
  ['a'.repeat(58)],
  ['a'.repeat(87)],
  [` ${MAIL_IDS[0]}`],
  [`${MAIL_IDS[0]}=`],
  [[MAIL_IDS[0]]],
  [undefined],
])('finds no challenge in %j', (handle) => {
  expect(challengeIdOfHandle(handle)).toBeUndefined();
});

it('gives the newest email the id that earlier releases gave it', () => {
  expect([1, 2].map((count) => mailIdOf(withMails(count), POLICY.keyring))).toEqual(MAIL_IDS);
});

it('finds an email by its id, under an older pepper too', () => {
  expect(MAIL_IDS.map((id) => findMail(withMails(2), id, ROTATED.keyring))).toEqual([0, 1]);
});

it('finds no email by a forged id', () => {
  expect(findMail(withMails(2), handleOf(ID, 'A'.repeat(16)), POLICY.keyring)).toBe(-1);
});
