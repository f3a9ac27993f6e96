import { ENGLISH } from '../../browser/src/element/messages';
import { present } from '../../browser/src/element/presenter';

const NOW = 1_000_000;
const ANN = 'ann@example.com';
const CODE = {
  step: 'code',
  email: ANN,
  reference: 'ABCD',
  otpLength: 6,
  attemptsRemaining: 4,
  resendsRemaining: 2,
  expiresAt: NOW + 540_000,
  resendAt: NOW,
};
const EXPIRED = { ...CODE, expiresAt: NOW };
const LINK = { code: '042917', reference: 'WXYZ' };
const errorOf = (errorCode, details = {}) => ({ errorCode, details, message: 'From the server' });
const WRONG = errorOf('otp_incorrect');
const COOLDOWN = errorOf('cooldown', { retry_after: 40 });

/** The presentation, with each phrase as one string. */
function shown({ state, time, ...changes }) {
  const presentation = present({
    interaction: {},
    typedEmail: '',
    isReadOnly: false,
    language: ENGLISH,
    ...changes,
    state: { step: 'address', busy: false, email: '', ...state },
    time: { now: NOW, waitedMs: 0, sinceTypingMs: Infinity, ...time },
  });
  return JSON.parse(
    JSON.stringify(presentation, (_, value) =>
      Array.isArray(value) ? value.join('') : (value ?? null),
    ),
  );
}

it.each([
  [
    'a first visit',
    {},
    {
      step: 'address',
      focus: 'address',
      address: { error: '', main: { label: 'Send me a code' } },
    },
  ],
  [
    'a request under way',
    { state: { busy: true }, interaction: { action: 'start' } },
    { address: { main: { label: 'Sending…', isDisabled: true } } },
  ],
  [
    'an early submit',
    { interaction: { required: true } },
    { address: { error: 'Verify your email address first.' }, code: { error: '' } },
  ],
  [
    'a fixed address',
    { isReadOnly: true, typedEmail: 'ann@gmial.com' },
    { address: { isReadOnly: true }, back: { isHidden: true }, suggestion: { isHidden: true } },
  ],
  [
    'a typo',
    { typedEmail: 'ann@gmail.co' },
    { suggestion: { email: 'ann@gmail.com', isHidden: false } },
  ],
  [
    'an unfinished address',
    { typedEmail: 'ann@gmail.co', time: { sinceTypingMs: 100 } },
    { suggestion: { isHidden: true } },
  ],
  [
    'a cooldown',
    { state: { error: COOLDOWN, resendAt: NOW + 5000 } },
    { address: { error: 'We sent a code a moment ago. Try again in 40 seconds.' } },
  ],
  [
    'a cooldown that is over',
    { state: { error: COOLDOWN, resendAt: NOW } },
    { address: { error: '' } },
  ],
  [
    'a new code',
    { state: { ...CODE, resendAt: NOW + 59_500 } },
    {
      code: {
        expiry: '',
        spamHint: '',
        resend: { label: 'Send a new code (1:00)', isDisabled: true },
      },
    },
  ],
  [
    'a long wait',
    { state: CODE, time: { waitedMs: 30_000 } },
    { code: { expiry: 'Expires in 9:00', spamHint: 'No email yet? Check your spam folder.' } },
  ],
  [
    'a resend',
    { state: CODE, interaction: { action: 'resend' } },
    { code: { notice: 'A new code is on its way.' } },
  ],
  [
    'no resend left',
    { state: { ...CODE, resendsRemaining: 0 } },
    { code: { resend: { isHidden: true } } },
  ],
  [
    'a wrong code',
    { state: { ...CODE, error: WRONG } },
    { code: { error: 'That code is not right. Attempts left: 4', isInvalid: true } },
  ],
  [
    'a corrected code',
    { state: { ...CODE, error: WRONG }, interaction: { corrected: WRONG } },
    { code: { error: '', isInvalid: false } },
  ],
  [
    'a wrong code that has since expired',
    { state: { ...EXPIRED, error: WRONG } },
    { code: { error: 'The code has expired. Ask for a new one.', expiry: '' } },
  ],
  [
    'a proof',
    { state: { step: 'done', email: ANN } },
    { step: 'done', focus: 'done', done: `${ANN} is verified.` },
  ],
  [
    "another browser's link",
    { state: { linkCode: LINK } },
    {
      step: null,
      focus: 'link',
      link: { isHidden: false, code: '042917', startHere: { isHidden: false } },
    },
  ],
  [
    "another challenge's link",
    { state: { ...CODE, linkCode: LINK } },
    { step: 'code', link: { isHidden: false, startHere: { isHidden: true } } },
  ],
  ['Arabic', { language: { ...ENGLISH, tag: 'ar' } }, { lang: 'ar', dir: 'rtl' }],
])('presents %s', (_, situation, expected) => {
  expect(shown(situation)).toMatchObject(expected);
});

it.each([
  ['the address step', {}, null],
  ['a pause in typing', { time: { sinceTypingMs: 300 } }, 500],
  ['a cooldown', { state: { error: COOLDOWN, resendAt: NOW + 5000 } }, 5000],
  ['the wait for a resend', { state: { ...CODE, resendAt: NOW + 5250 } }, 250],
  ['a live code', { state: CODE }, 1000],
  ['an expired code', { state: EXPIRED }, null],
  ['a proof', { state: { ...CODE, step: 'done' } }, null],
])('asks for a redraw only when time changes something: %s', (_, situation, changesInMs) => {
  expect(shown(situation).changesInMs).toBe(changesInMs);
});
