import { localError } from './client.error';
import { endingOf, judgeLookUp } from './link-verdict';

const ANN = 'ann@example.com';
const NOW = 1_000_000;
const live = { status: 'pending', email: ANN, otpExpiresIn: 1 };
const expired = { ...live, otpExpiresIn: 0 };
const verified = { ...expired, status: 'verified' };
const locked = { ...expired, status: 'locked' };
const other = { delivery: 'sent', expiresAt: NOW + 1 };
const stale = { ...other, expiresAt: NOW };

// prettier-ignore
it.each([
  // The server has found                    found     the tab has  fixed address      verdict
  ['a live code',                            live,     undefined,   undefined,         'continue'],
  ['a live code, beside another',            live,     other,       undefined,         'continue'],
  ["a live code for the page's address",     live,     undefined,   'Ann@example.com', 'continue'],
  ['a live code for an earlier address',     live,     undefined,   'ann@new.example', 'replaced'],
  ['an expired code',                        expired,  undefined,   undefined,         'continue'],
  ['an expired code, beside a live one',     expired,  other,       undefined,         'replaced'],
  ['an expired code, beside another',        expired,  stale,       undefined,         'continue'],
  ['a verification',                         verified, undefined,   ANN,               'used'],
  ['the verification of an earlier address', verified, undefined,   'ann@new.example', 'replaced'],
  ['no attempt left',                        locked,   other,       undefined,         'locked'],
])('judges a look-up that has found %s', (_name, found, progress, fixedEmail, verdict) => {
  const page = fixedEmail && { email: fixedEmail, isEmailFixed: true };
  expect(judgeLookUp({ found, progress, page, now: NOW })).toBe(verdict);
});

it.each([
  ['already_verified', 'used'],
  ['proof_invalid', 'used'],
  ['attempts_exhausted', 'locked'],
  ['token_invalid', 'expired'],
])('remembers a challenge that ended with %s as %s', (errorCode, ending) => {
  expect(endingOf(localError(errorCode))).toBe(ending);
});
