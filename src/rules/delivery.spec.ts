import { aChallenge, LEASE, MINUTE, NOW, POLICY, resent, SECOND } from '../../test/support/rules';
import { applyGuess } from './challenge';
import {
  abandonMail,
  isOutOfSendAttempts,
  markBounced,
  markFailed,
  newLease,
  scheduleRetry,
  startSendAttempt,
  wasTakenOver,
} from './delivery';

const REFUSED = { mayHaveArrived: false };
const NO_RESPONSE = { mayHaveArrived: true };
const NO_LEASE = { deliveryLease: null, deliveryDueAt: null };

it('makes each lease unique', () => {
  expect(newLease(NOW)).toEqual({ deliveryLease: expect.any(String), deliveryDueAt: NOW });
  expect(newLease(NOW).deliveryLease).not.toBe(newLease(NOW).deliveryLease);
});

describe('startSendAttempt', () => {
  const DUE_AT = LEASE.deliveryDueAt;
  const [AS_HOLDER, AS_DUE] = [{ lease: LEASE.deliveryLease }, { dueBy: DUE_AT }];
  const start = (challenge, claim, at = DUE_AT) => startSendAttempt(challenge, claim, at, POLICY);

  it('gives a queued email a fresh code, and does not count its first attempt twice', () => {
    const { step, challenge, otp } = start(aChallenge(), AS_HOLDER);
    expect(step).toBe('send');
    expect(challenge).toMatchObject({
      ...LEASE,
      mails: [{ openTries: 1, codeExpiresAt: DUE_AT + 10 * MINUTE }],
    });
    expect(applyGuess(challenge, otp, DUE_AT, POLICY)).toMatchObject({
      challenge: { status: 'verified' },
      liveCodes: 1,
    });
  });

  it.each([
    [0, 1],
    [2, 3],
    [undefined, 2],
  ])('takes a due email under a new lease, and counts from %s attempts to %i', (before, after) => {
    const { step, challenge } = start(aChallenge({ trusted: true }, { openTries: before }), AS_DUE);
    expect(step).toBe('send');
    expect(challenge).toMatchObject({
      trusted: true,
      deliveryDueAt: DUE_AT + MINUTE,
      mails: [{ openTries: after }],
    });
    expect(challenge.deliveryLease).not.toBe(LEASE.deliveryLease);
  });

  it.each([
    ['another process holds', {}, { lease: 'another lease' }],
    ['is not yet due', {}, { dueBy: DUE_AT - 1 }],
    ['is never due', { deliveryDueAt: null }, AS_DUE],
    ['was sent', { delivery: 'sent' }, AS_HOLDER],
    ['has failed', { delivery: 'failed' }, AS_DUE],
  ])('skips an email that %s', (_, changes, claim) => {
    const challenge = aChallenge(changes);
    expect(start(challenge, claim)).toEqual({ step: 'skip', challenge });
  });

  it('records the email of a verified challenge as sent', () => {
    expect(start(aChallenge({ status: 'verified' }), AS_DUE)).toMatchObject({
      step: 'skip',
      challenge: { ...NO_LEASE, delivery: 'sent' },
    });
  });

  it.each([
    ['an earlier try failed for good', {}, { codeDigest: null }],
    ['its row has been edited to a code that is too short', { otpLength: 5 }, {}],
    ['its challenge ran out of guesses first', { status: 'locked' }, {}],
    ['3 tries got no answer', {}, { openTries: 3 }],
    [
      'its time ran out after 4 failed tries',
      { deliveryTries: 4 },
      { askedAt: DUE_AT - 10 * MINUTE },
    ],
    ['its time ran out after 0 failed tries', { tokenExpiresAt: DUE_AT }, {}],
  ])('gives up because %s', (cause, changes, mailChanges) => {
    const challenge = aChallenge(changes, mailChanges);
    expect(start(challenge, AS_DUE)).toMatchObject({
      step: 'fail',
      challenge: { mails: challenge.mails, deliveryDueAt: DUE_AT + MINUTE },
      failure: { blame: 'unknown', retry: false, cause },
    });
  });

  it('still sends in the last moment of one code lifetime', () => {
    expect(start(aChallenge(), AS_DUE, NOW + 10 * MINUTE - 1).step).toBe('send');
  });

  it.each([
    ['never left the queue', AS_HOLDER, 1, false],
    ['was refused every time', AS_DUE, 0, false],
    ['has an attempt without a response', AS_DUE, 1, true],
  ])(
    'knows, on giving up, whether an email that %s may have arrived',
    (_, claim, openTries, mayHaveArrived) => {
      expect(start(aChallenge({ status: 'locked' }, { openTries }), claim).failure).toMatchObject({
        mayHaveArrived,
      });
    },
  );
});

it.each([
  [2, NO_RESPONSE, false],
  [3, NO_RESPONSE, true],
  [3, REFUSED, false],
])('lets at most three copies arrive: attempt %i, %j', (openTries, failure, isOut) => {
  expect(isOutOfSendAttempts(aChallenge({}, { openTries }), failure)).toBe(isOut);
});

describe('scheduleRetry', () => {
  it.each([
    [0, 5, 10],
    [1, 10, 20],
    [2, 20, 40],
    [3, 30, 60],
    [9, 30, 60],
  ])('after %i earlier failures waits %i to %i seconds', (deliveryTries, least, most) => {
    const [soonest, latest] = [0, 1].map((jitter) =>
      scheduleRetry(aChallenge({ deliveryTries }), REFUSED, jitter, NOW, POLICY),
    );
    expect(soonest).toMatchObject({
      deliveryLease: LEASE.deliveryLease,
      deliveryTries: deliveryTries + 1,
      deliveryDueAt: NOW + least * SECOND,
    });
    expect(latest.deliveryDueAt).toBe(NOW + most * SECOND);
  });

  it('waits no longer than until the retries end', () => {
    const endsAt = NOW + 10 * MINUTE;
    expect(scheduleRetry(aChallenge(), REFUSED, 0, endsAt - 1, POLICY).deliveryDueAt).toBe(endsAt);
  });

  it.each([
    [REFUSED, 0],
    [NO_RESPONSE, 1],
  ])("uncounts only a refused attempt, and only the newest email's: %j", (failure, openTries) => {
    const before = resent(aChallenge(), '222222');
    expect(scheduleRetry(before, failure, 0, NOW, POLICY).mails).toEqual([
      before.mails[0],
      { ...before.mails[1], openTries },
    ]);
  });
});

describe('abandonMail', () => {
  const KEPT = expect.any(String);

  it.each([
    [
      'refunds an email that was refused',
      {},
      REFUSED,
      { refunded: true, codeDigest: null, openTries: 0 },
    ],
    [
      'refunds one with no attempt left to uncount',
      { openTries: 0 },
      REFUSED,
      { refunded: true, openTries: 0 },
    ],
    [
      'keeps the charge and code of one that may have arrived',
      {},
      NO_RESPONSE,
      { refunded: false, codeDigest: KEPT },
    ],
    [
      'keeps the charge if an earlier attempt may have arrived',
      { openTries: 2 },
      REFUSED,
      { refunded: false, openTries: 1 },
    ],
    [
      'keeps the charge of one that was guessed at',
      { guessed: true },
      REFUSED,
      { refunded: false },
    ],
    ['keeps the charge of one that bounced', { bounced: true }, REFUSED, { refunded: false }],
  ])('%s', (_, mailChanges, failure, mail) => {
    const challenge = aChallenge({}, mailChanges);
    expect(abandonMail(challenge, challenge, failure)).toMatchObject({
      delivery: 'pending',
      mails: [mail],
    });
  });

  it('sees a guess and a resend that came during the attempt', () => {
    const stored = resent(aChallenge({}, { guessed: true }), '222222');
    expect(abandonMail(stored, aChallenge(), REFUSED).mails).toMatchObject([
      { codeDigest: null, refunded: false },
      stored.mails[1],
    ]);
  });
});

it('ends the lease of an email that has failed', () => {
  const challenge = aChallenge();
  expect(markFailed(challenge)).toEqual({ ...challenge, ...NO_LEASE, delivery: 'failed' });
});

it.each([
  [0, 'sent'],
  [1, 'failed'],
])('removes the code when email %i of two bounces, and delivery is then %s', (index, delivery) => {
  const before = { ...resent(aChallenge(), '222222'), delivery: 'sent' };
  const mails = before.mails.with(index, { codeDigest: null, bounced: true, refunded: false });
  expect(markBounced(before, index)).toMatchObject({ delivery, mails });
});

it('tells a takeover from a resend', () => {
  const tried = aChallenge();
  const leasedByAnother = { ...tried, deliveryLease: 'another lease' };
  expect(wasTakenOver(tried, tried)).toBe(false);
  expect(wasTakenOver(tried, leasedByAnother)).toBe(true);
  expect(wasTakenOver(tried, { ...leasedByAnother, mails: [...tried.mails, {}] })).toBe(false);
});
