import { reactTo } from '../../browser/src/element/reaction';

const ANN = 'ann@example.com';
const ADDRESS = { step: 'address', busy: false, email: ANN };
const CODE = { step: 'code', busy: false, email: ANN, reference: 'ABCD' };
const BUSY = { ...CODE, busy: true };
const WRONG = { ...CODE, error: { errorCode: 'otp_incorrect' } };
const BROKEN = { ...CODE, error: { errorCode: 'purpose_unknown' } };
const IN_USE = { isInUse: true };
const AFRESH = { startsAfresh: true, movesFocus: true };

it.each([
  ['a new step', ADDRESS, CODE, IN_USE, AFRESH],
  ['a step that a reload restores', ADDRESS, CODE, {}, { startsAfresh: true }],
  ['a restored step with autofocus', ADDRESS, CODE, { autofocus: true, hasFocus: true }, AFRESH],
  ['the same once the focus has left', ADDRESS, CODE, { autofocus: true }, { startsAfresh: true }],
  [
    'a verification elsewhere',
    CODE,
    { ...CODE, verifiedElsewhere: true },
    { hasFocus: true },
    { movesFocus: true },
  ],
  ['another challenge', CODE, { ...CODE, reference: 'WXYZ' }, IN_USE, AFRESH],
  ['a resend', BUSY, CODE, { ...IN_USE, action: 'resend' }, AFRESH],
  ['a poll after a resend', CODE, CODE, { ...IN_USE, action: 'resend' }, {}],
  ['a wrong code', BUSY, WRONG, IN_USE, { pointsAt: 'code' }],
  ['an error that came by itself', CODE, WRONG, IN_USE, {}],
  ["a developer's error", BUSY, BROKEN, {}, { logsError: true }],
  ['the same error again', BROKEN, BROKEN, {}, {}],
  ['a forgotten address', ADDRESS, { ...ADDRESS, email: '' }, {}, { email: 'page@example.com' }],
  ['going back', CODE, ADDRESS, { ...IN_USE, typedEmail: '' }, { ...AFRESH, email: ANN }],
  ['a field that the person has emptied', ADDRESS, ADDRESS, { ...IN_USE, typedEmail: '' }, {}],
])('reacts to %s', (_, before, state, changes, expected) => {
  const circumstances = {
    isInUse: false,
    autofocus: false,
    hasFocus: false,
    typedEmail: ANN,
    pageEmail: 'page@example.com',
    ...changes,
  };
  expect(reactTo(before, state, circumstances)).toEqual({
    startsAfresh: false,
    movesFocus: false,
    logsError: false,
    ...expected,
  });
});
