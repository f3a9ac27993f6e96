import de from '../../browser/src/element/locales/de';
import { ENGLISH, withOverrides } from '../../browser/src/element/messages';
import { present } from '../../browser/src/element/presenter';
import { EmailVerificationClientError } from '../../src/client';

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
const ELSEWHERE = { ...EXPIRED, verifiedElsewhere: true };
const SAYS_ELSEWHERE = `${ANN} was verified in another tab or browser.`;
const LINK = { code: '042917', reference: 'WXYZ' };
const errorOf = (errorCode, details) =>
  new EmailVerificationClientError('From the server', errorCode, 400, details);
const WRONG = errorOf('otp_incorrect');
const COOLDOWN = errorOf('cooldown', { retry_after: 40 });

/** The presentation, with each phrase as one string. */
function shown({ state, time, ...changes }) {
  const presentation = present({
    interaction: {},
    typedEmail: '',
    isReadOnly: false,
    isInForm: true,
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
    "a guard's bare 401",
    {
      state: {
        error: new EmailVerificationClientError('Unauthorized', 'unexpected_response', 401),
      },
    },
    { address: { error: 'Sign in first, then try again.' } },
  ],
  [
    'a cooldown that auto-send waits out',
    { state: { error: COOLDOWN, resendAt: NOW + 4250 }, interaction: { isAutoSend: true } },
    { address: { error: '', main: { label: 'Sending… (0:05)' } }, changesInMs: 250 },
  ],
  [
    'a cooldown after an edit has called auto-send off',
    {
      state: { error: COOLDOWN, resendAt: NOW + 4250 },
      interaction: { isAutoSend: true, isEdited: true },
    },
    { address: { main: { label: 'Send me a code' } } },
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
  ...[
    [5400, '1:30:00'],
    [5401, '2 hours'],
    [86_340, '24 hours'],
    [604_000, '7 days'],
  ].map(([seconds, time]) => [
    `a code that lasts ${time}`,
    { state: { ...CODE, expiresAt: NOW + seconds * 1000 } },
    { code: { expiry: `Expires in ${time}` } },
  ]),
  [
    'a long countdown in German',
    { state: { ...CODE, expiresAt: NOW + 86_400_000 }, language: { tag: 'de', messages: de } },
    { code: { expiry: 'Noch 24 Stunden gültig' } },
  ],
  [
    'a resend',
    { state: CODE, interaction: { action: 'resend' } },
    { code: { notice: 'A new code is on its way.' } },
  ],
  [
    'no resend left',
    { state: { ...CODE, resendsRemaining: 0 } },
    { code: { resend: { isHidden: false, isDisabled: false } } },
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
    { step: 'code', link: { isHidden: true, code: '' }, linkNotice: ENGLISH.messages.linkOther },
  ],
  [
    "another browser's link, on a page with an address",
    { state: { linkCode: LINK }, hasPageEmail: true },
    {
      step: 'address',
      focus: 'address',
      link: { code: '042917', startHere: { isHidden: true } },
      linkNotice: '',
    },
  ],
  [
    'a device that was too late to verify',
    {
      state: {
        email: ANN,
        verifiedElsewhere: true,
        error: errorOf('already_verified'),
        linkProblem: 'used',
      },
      isInForm: false,
    },
    { step: 'done', done: SAYS_ELSEWHERE, linkNotice: '' },
  ],
  [
    'an address that cannot receive email',
    { state: { error: errorOf('email_undeliverable') }, typedEmail: 'ann@gmial.com' },
    {
      step: 'address',
      address: { error: 'We could not deliver the email. Check the address.', isInvalid: true },
      suggestion: { email: 'ann@gmail.com', isHidden: false },
    },
  ],
  [
    'a live code',
    { state: CODE },
    { code: { main: { label: 'Verify', action: 'submit' }, resend: { isHidden: false } } },
  ],
  [
    'an expired code',
    { state: { ...EXPIRED, resendsRemaining: 0 } },
    {
      code: {
        main: { label: 'Send a new code', action: 'resend', isDisabled: false },
        resend: { isHidden: true },
      },
    },
  ],
  [
    'an expired code in the cooldown',
    { state: { ...EXPIRED, resendAt: NOW + 5000 } },
    { code: { main: { label: 'Send a new code (0:05)', isDisabled: true, isBusy: false } } },
  ],
  [
    'the resend of an expired code',
    { state: { ...EXPIRED, busy: true }, interaction: { action: 'resend' } },
    { code: { main: { label: 'Sending…', isBusy: true } } },
  ],
  [
    'a verification elsewhere',
    { state: ELSEWHERE, isInForm: false },
    { step: 'done', done: SAYS_ELSEWHERE },
  ],
  [
    'a verification elsewhere, in a form',
    { state: { ...ELSEWHERE, error: errorOf('otp_expired') }, time: { waitedMs: 60_000 } },
    {
      step: 'code',
      changesInMs: null,
      code: {
        notice: SAYS_ELSEWHERE,
        error: '',
        expiry: '',
        spamHint: '',
        main: { action: 'submit' },
        resend: { isHidden: true },
      },
    },
  ],
  [
    'a verification in another browser, after an early submit',
    { state: { ...ELSEWHERE, verifiedInOtherBrowser: true }, interaction: { required: true } },
    {
      focus: 'newCode',
      validationMessage: ENGLISH.messages.finishElsewhere,
      code: {
        isFieldHidden: true,
        notice: `${SAYS_ELSEWHERE} ${ENGLISH.messages.finishElsewhere}`,
        error: '',
        main: { action: 'resend', isDisabled: false },
      },
    },
  ],
  ...[true, false].map((hasPageEmail) => [
    `a link for someone who is signed out (page's address: ${hasPageEmail})`,
    { state: { linkCode: LINK, needsSignIn: true }, hasPageEmail },
    {
      step: null,
      focus: 'signIn',
      link: { code: '042917', signIn: ENGLISH.messages.linkSignIn, startHere: { isHidden: true } },
    },
  ]),
  [
    'an ended link for someone who is signed out',
    { state: { linkProblem: 'expired', needsSignIn: true }, hasPageEmail: true },
    {
      step: null,
      focus: 'signIn',
      linkNotice: ENGLISH.messages.token_invalid,
      link: {
        isHidden: false,
        hint: '',
        code: '',
        expiry: '',
        warning: '',
        signIn: 'Sign in first, then try again.',
        startHere: { isHidden: true },
      },
    },
  ],
  [
    'an expired proof in a translation for 0.2',
    {
      state: { error: errorOf('proof_invalid') },
      language: withOverrides(ENGLISH, { token_invalid: 'Eto' }),
    },
    { address: { error: 'Eto' } },
  ],
  [
    'a spent code',
    { state: { error: errorOf('already_verified') } },
    { address: { error: 'This code has already been used. Start again.' } },
  ],
  [
    'a spent code in a translation for 0.2',
    {
      state: { error: errorOf('already_verified') },
      language: withOverrides(ENGLISH, { token_invalid: 'Eto', send: undefined }),
    },
    { address: { error: 'Eto', main: { label: 'Send me a code' } } },
  ],
  ['Arabic', { language: { ...ENGLISH, tag: 'ar' } }, { lang: 'ar', dir: 'rtl' }],
])('presents %s', (_, situation, expected) => {
  expect(shown(situation)).toMatchObject(expected);
});

it.each([
  ['damaged', {}, 'This link is damaged. Use the code in the email.'],
  ['used', {}, 'This link has already been used.'],
  ['replaced', CODE, 'This link is from an earlier email. Use the newest one.'],
  ['expired', {}, 'This attempt has expired. Start again.'],
  ['expired', CODE, 'This link is from an earlier email. Use the newest one.'],
  ['locked', {}, 'Too many wrong codes. Start again.'],
])('says that a link is %s, case %#, and shows no code', (linkProblem, state, linkNotice) => {
  expect(shown({ state: { ...state, linkProblem } })).toMatchObject({
    step: state.step ?? 'address',
    linkNotice,
    link: { isHidden: true },
  });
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
