import {
  aChallenge,
  CODE,
  errorCodeOf,
  issuing,
  LEASE,
  MINUTE,
  NEW_CHALLENGE,
  NOW,
  POLICY,
  policyWith,
  resent,
  ROTATED,
  WRONG_CODE,
} from '../../test/support/rules';
import {
  addResend,
  applyGuess,
  openChallenge,
  requireLive,
  requireResendable,
  requireUnverified,
} from './challenge';
import { liveDigests } from './codes';

const guess = (challenge, code, at = NOW + MINUTE) => applyGuess(challenge, code, at, POLICY);

describe('openChallenge', () => {
  it('starts pending, with one email whose first send attempt is counted', () => {
    const input = { ...NEW_CHALLENGE, userId: '7', trusted: true, context: { tenant: 1 } };
    expect(openChallenge(input, { lease: LEASE, otpLength: 9 }, NOW, POLICY)).toEqual({
      otp: expect.stringMatching(/^\d{9}$/),
      challenge: {
        ...input,
        ...LEASE,
        version: 1,
        reference: expect.stringMatching(/^[A-Z]{4}$/),
        otpLength: 9,
        status: 'pending',
        attemptsRemaining: 5,
        resendsRemaining: 2,
        mails: [
          {
            askedAt: NOW,
            codeDigest: expect.stringMatching(/^[0-9a-f]{64}$/),
            codeExpiresAt: NOW + 10 * MINUTE,
            guessed: false,
            refunded: false,
            openTries: 1,
          },
        ],
        tokenExpiresAt: NOW + 30 * MINUTE,
        purgeAt: NOW + 30 * MINUTE,
        delivery: 'pending',
        deliveryTries: 0,
        verifiedAt: null,
        proofDigest: null,
        proofExpiresAt: null,
        proofUsed: false,
        idempotencyDigest: null,
        hookBeats: null,
      },
    });
  });

  it('keeps a test code at its length when the mailbox asks for longer codes', () => {
    const issue = { lease: LEASE, otpLength: 9 };
    expect(openChallenge(NEW_CHALLENGE, issue, NOW, issuing(CODE))).toMatchObject({
      otp: CODE,
      challenge: { otpLength: 6 },
    });
  });
});

describe('what a token may still do', () => {
  const [INVALID, VERIFIED, LOCKED] = ['token_invalid', 'already_verified', 'attempts_exhausted'];

  it.each([
    ['is in its last moment', { tokenExpiresAt: NOW + 1 }, {}],
    ['is unknown', undefined, { read: INVALID, cancel: INVALID, resend: INVALID, verify: INVALID }],
    [
      'has just expired',
      { tokenExpiresAt: NOW },
      { read: INVALID, cancel: INVALID, resend: INVALID, verify: INVALID },
    ],
    [
      'was edited to five digits',
      { otpLength: 5 },
      { read: INVALID, cancel: INVALID, resend: INVALID, verify: INVALID },
    ],
    [
      'is verified',
      { status: 'verified' },
      { cancel: VERIFIED, resend: VERIFIED, verify: VERIFIED },
    ],
    ['is locked', { status: 'locked' }, { resend: LOCKED, verify: LOCKED }],
    ['is pending with no attempts', { attemptsRemaining: 0 }, { resend: LOCKED, verify: LOCKED }],
    ['has no resends left', { resendsRemaining: 0 }, { resend: 'resends_exhausted' }],
  ])('when its challenge %s', (_, changes, errors) => {
    const challenge = changes && aChallenge(changes);
    expect({
      read: errorCodeOf(() => requireLive(challenge, NOW)),
      cancel: errorCodeOf(() => requireUnverified(challenge, NOW)),
      resend: errorCodeOf(() => requireResendable(challenge, NOW)),
      verify: errorCodeOf(() => guess(challenge, CODE, NOW)),
    }).toEqual(errors);
  });
});

describe('addResend', () => {
  const lease = { deliveryLease: 'another lease', deliveryDueAt: NOW + 2 * MINUTE };
  const resend = (challenge, otpLength, policy = POLICY) =>
    addResend(challenge, { lease, otpLength }, NOW + MINUTE, policy);

  it('starts a new delivery, uses a resend and gives no attempts back', () => {
    const before = aChallenge({ attemptsRemaining: 3, delivery: 'failed', deliveryTries: 4 });
    expect(resend(before, 6).challenge).toMatchObject({
      ...lease,
      attemptsRemaining: 3,
      resendsRemaining: 1,
      delivery: 'pending',
      deliveryTries: 0,
      mails: [before.mails[0], { askedAt: NOW + MINUTE, codeExpiresAt: NOW + 11 * MINUTE }],
    });
  });

  it.each([
    ['keeps the earlier code', 6, true, 2],
    ['removes the earlier code without keepEarlierCodes', 6, false, 1],
    ['removes a short code when codes get longer', 9, true, 1],
  ])('%s', (_, otpLength, keepEarlierCodes, liveCodes) => {
    const { challenge, otp } = resend(aChallenge(), otpLength, policyWith({ keepEarlierCodes }));
    expect(otp).toHaveLength(otpLength);
    expect(liveDigests(challenge, NOW + MINUTE)).toHaveLength(liveCodes);
    expect(guess(challenge, otp).challenge.status).toBe('verified');
  });
});

describe('applyGuess', () => {
  const withThreeCodes = () => resent(resent(aChallenge(), '222222'), '333333');

  it.each([CODE, '222222', '333 333'])('verifies with any live code, at no cost: %s', (code) => {
    const before = withThreeCodes();
    expect(guess(before, code)).toEqual({
      challenge: { ...before, status: 'verified', verifiedAt: NOW + MINUTE },
      liveCodes: 3,
      superseded: false,
    });
  });

  it('accepts a code that was issued under an older pepper', () => {
    expect(applyGuess(aChallenge(), CODE, NOW, ROTATED).challenge.status).toBe('verified');
  });

  it('takes one attempt for a wrong guess, and reports every code that it could have hit', () => {
    expect(guess(withThreeCodes(), WRONG_CODE)).toMatchObject({
      challenge: { status: 'pending', attemptsRemaining: 4, verifiedAt: null },
      liveCodes: 3,
      superseded: false,
    });
  });

  it('locks at the last wrong guess', () => {
    expect(guess(aChallenge({ attemptsRemaining: 1 }), WRONG_CODE).challenge).toMatchObject({
      status: 'locked',
      attemptsRemaining: 0,
    });
  });

  it('takes an expired code for a wrong guess at the live ones, and says that it is old', () => {
    const before = resent(aChallenge(), '222222');
    expect(guess(before, CODE, NOW + 10 * MINUTE)).toMatchObject({
      challenge: {
        attemptsRemaining: 4,
        mails: [before.mails[0], { ...before.mails[1], guessed: true }],
      },
      liveCodes: 1,
      superseded: true,
    });
  });

  it.each([{ id: 'another' }, { email: 'bob@example.com' }, { purpose: 'other' }, { userId: '7' }])(
    'refuses the right code in a row edited to %j',
    (edit) => {
      expect(guess(aChallenge(edit), CODE).challenge.status).toBe('pending');
    },
  );

  it('takes no attempt for a malformed code, or when no code is live', () => {
    expect(errorCodeOf(() => guess(aChallenge(), '12345'))).toBe('otp_malformed');
    expect(errorCodeOf(() => guess(aChallenge(), CODE, NOW + 10 * MINUTE))).toBe('otp_expired');
  });
});
