import { aChallenge, MINUTE, NOW } from '../../test/support/rules';
import { isNamedByLink, isResumable } from './resume';

const SENT = { delivery: 'sent', deliveryDueAt: null, deliveryLease: null };

it.each([
  ['a live code', SENT, NOW + 10 * MINUTE - 1, true],
  ['an expired code', SENT, NOW + 10 * MINUTE, false],
  ['an email that is still to be sent', {}, NOW + 10 * MINUTE, true],
  ['an inline email whose process died', { deliveryDueAt: null }, NOW + 10 * MINUTE, false],
  ['an expired token', {}, NOW + 30 * MINUTE, false],
  ['a verified challenge', { ...SENT, status: 'verified' }, NOW, false],
  ['no attempts left', { ...SENT, attemptsRemaining: 0 }, NOW, false],
])('resuming, with %s', (_, changes, now, expected) => {
  expect(isResumable(aChallenge(changes), null, now)).toBe(expected);
});

it.each([
  [{ a: 1, b: [2] }, { b: [2], a: 1 }, true],
  [{ a: 1 }, { a: '1' }, false],
  [{ a: 1 }, null, false],
  [null, {}, false],
])('resuming, with the context %j and then %j', (context, asked, expected) => {
  expect(isResumable(aChallenge({ context }), asked, NOW)).toBe(expected);
});

it.each([
  ['its reference', {}, 'ABCD', NOW, true],
  ['a verified challenge', { status: 'verified' }, 'ABCD', NOW, true],
  ['another reference', {}, 'ABCE', NOW, false],
  ['an expired token', {}, 'ABCD', NOW + 30 * MINUTE, false],
])('a link, with %s', (_, changes, reference, now, expected) => {
  expect(isNamedByLink(aChallenge({ reference: 'ABCD', ...changes }), reference, now)).toBe(
    expected,
  );
});
