import { EmailVerificationClientError } from './client.error';
import { failureOf, stateOf } from './flow-state';
import { pollDelayMs } from './poller';

const ANN = 'ann@example.com';
const progress = { email: ANN, delivery: 'sent', expiresAt: 600, resendAt: 60, endsAt: 1800 };
const failed = { ...progress, delivery: 'failed' };
const errorOf = (errorCode, details) => new EmailVerificationClientError('', errorCode, 0, details);
const failure = (errorCode) => ({ error: errorOf(errorCode) });

it.each([
  ['no challenge', {}, { step: 'address', email: 'typed' }],
  [
    'one set aside',
    { progress: { ...progress, setAside: true } },
    { step: 'address', email: 'typed' },
  ],
  ['a challenge', { progress }, { step: 'code', email: ANN, expiresAt: 600, resendAt: 60 }],
  [
    'a proof',
    { progress: { ...progress, proof: 'p' } },
    { step: 'done', proof: 'p', expiresAt: 1800 },
  ],
  [
    'an ended link that needs a sign-in',
    { unusedLink: { reference: 'ABCD', code: '042917', problem: 'expired', needsSignIn: true } },
    { linkCode: undefined, linkProblem: 'expired', needsSignIn: true },
  ],
  ['a wait', { progress, failure: { ...failure('cooldown'), retryAt: 90 } }, { resendAt: 90 }],
])('makes the state for %s', (_name, input, expected) => {
  expect(stateOf({ email: 'typed', busy: false, ...input })).toMatchObject(expected);
});

it.each([
  [{ progress }, undefined],
  [{ progress, failure: failure('otp_expired') }, 'otp_expired'],
  [{ progress, failure: failure('otp_expired'), isVerifiedElsewhere: true }, undefined],
  [{ progress: failed, isVerifiedElsewhere: true }, undefined],
  [{ progress: failed }, 'email_undeliverable'],
  [{ progress: failed, failure: failure('otp_expired') }, 'email_undeliverable'],
  [{ progress: failed, failure: failure('cooldown') }, 'cooldown'],
])('chooses the error, case %#', (input, errorCode) => {
  expect(stateOf({ email: '', busy: false, ...input }).error?.errorCode).toBe(errorCode);
});

it('takes a wait as one for the next email, unless /verify gave it', () => {
  const error = errorOf('rate_limited', { retry_after: 5 });
  expect(failureOf(error, { progress }, 1000).retryAt).toBe(6000);
  expect(
    failureOf(error, { progress: { ...progress, sentCode: '042917' } }, 1000).retryAt,
  ).toBeUndefined();
});

it.each([
  [{ step: 'code', delivery: 'pending' }, 0, 1000],
  [{ step: 'code', delivery: 'pending' }, 9, 15_000],
  [{ step: 'code', delivery: 'sent', expiresAt: 60_000 }, 0, undefined],
  [{ step: 'code', verifiedElsewhere: true, expiresAt: 60_000 }, 0, 60_000],
  [{ step: 'done', expiresAt: 60_000 }, 0, 60_000],
  [{ step: 'done', expiresAt: -1 }, 1, 2000],
])('polls %j, after %i polls, in %s ms', (state, polls, delayMs) => {
  expect(pollDelayMs(state, polls, 0)).toBe(delayMs);
});
