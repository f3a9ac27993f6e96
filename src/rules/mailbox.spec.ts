import {
  DAY,
  errorOf,
  HOUR,
  LIFETIMES,
  limitsWith,
  MINUTE,
  NOW,
  POLICY,
  policyWith,
  SECOND,
} from '../../test/support/rules';
import { countWrongGuess } from './guesses';
import {
  chargeSend,
  describeQuota,
  EMPTY_MAILBOX,
  hasSendOf,
  householdCanExhaust,
  longestGuessable,
  mailboxExpiresAt,
  mergeMailboxes,
  otpLengthFor,
  refundChallenge,
  refundSend,
  resetQuotas,
  usedTrustedQuota,
} from './mailbox';

// Stored tags are hex, and those of IPv6 networks start with `n`.
const [IPV4, IPV6, OTHER_IPV4, OTHER_IPV6] = ['a4', 'n6', 'b4', 'n7'];

/** `count` emails that were asked for `ago`. Without `by`, each has a client of its own. */
const sends = (count, ago, { by, challenge = 'earlier', quota } = {}) =>
  Array.from({ length: count }, (_, index) => [
    NOW - ago,
    by ?? `c${index}`,
    challenge,
    ...(quota ? [quota] : []),
  ]);
const mailboxOf = (...groups) => ({ ...EMPTY_MAILBOX, sends: groups.flat() });
const withWrongGuess = (mailbox, challengeTag, liveCodes = 1) =>
  countWrongGuess(mailbox, challengeTag, { challenge: { otpLength: 6 }, liveCodes }, NOW, POLICY);

function charge(mailbox, { by = [IPV4], trusted = false, at = NOW, limits } = {}) {
  const requester = { clientTags: by, challengeTag: 'this', trusted };
  return chargeSend(mailbox, requester, at, policyWith({ limits: limitsWith(limits) }));
}

/** The quota that pays for a request, or its error and the seconds to wait. */
function outcome(mailbox, request) {
  let charged;
  const error = errorOf(() => (charged = charge(mailbox, request)));
  if (error) return `${error.errorCode} ${error.details.retry_after}`;
  return usedTrustedQuota(charged, 'this') ? 'trusted' : 'ordinary';
}

describe('chargeSend', () => {
  it("stores an email as earlier releases did, under the client's first tag", () => {
    expect(charge(EMPTY_MAILBOX, { by: [IPV6, 'older'] }).sends).toEqual([[NOW, IPV6, 'this']]);
    expect(charge(EMPTY_MAILBOX, { trusted: true }).sends).toEqual([
      [NOW, IPV4, 'this', 'trusted'],
    ]);
  });

  it('drops emails that are a day old, and keeps the guesses', () => {
    const mailbox = withWrongGuess(mailboxOf(sends(1, DAY), sends(1, DAY - 1)), 'earlier');
    expect(charge(mailbox)).toEqual({
      ...mailbox,
      sends: [...sends(1, DAY - 1), [NOW, IPV4, 'this']],
    });
  });

  it.each([
    ['4 of its own in the hour', sends(4, 10 * MINUTE, { by: IPV4 }), 'ordinary'],
    ['5 of its own in the hour', sends(5, 10 * MINUTE, { by: IPV4 }), 'send_limit 3000'],
    ['5 of its own an hour ago', sends(5, HOUR, { by: IPV4 }), 'ordinary'],
    ['9 of its own in the day', sends(9, 23 * HOUR, { by: IPV4 }), 'ordinary'],
    ['10 of its own in the day', sends(10, 23 * HOUR, { by: IPV4 }), 'send_limit 3600'],
    ["9 of others' in the hour", sends(9, 0), 'ordinary'],
    ["10 of others' in the hour", sends(10, 0), 'send_limit 3600'],
    ["29 of others' in the day", sends(29, 22 * HOUR), 'ordinary'],
    ["30 of others' in the day", sends(30, 22 * HOUR), 'send_limit 7200'],
    ['30 trusted ones', sends(30, 0, { by: IPV4, quota: 'trusted' }), 'ordinary'],
    ['30 lifted ones', sends(30, 0, { challenge: 'this', quota: 'lifted' }), 'ordinary'],
  ])('answers a client after %s', (_, earlier, expected) => {
    expect(outcome(mailboxOf(earlier))).toBe(expected);
  });

  it('counts a client under each of its tags', () => {
    const mailbox = mailboxOf(sends(5, 10 * MINUTE, { by: 'older' }));
    expect(outcome(mailbox, { by: [IPV6, 'older'] })).toBe('send_limit 3000');
  });

  it('waits for the oldest email in the window, in whatever order they are stored', () => {
    const mailbox = mailboxOf(
      sends(4, 0),
      sends(1, 50 * MINUTE),
      sends(1, 2 * HOUR),
      sends(5, MINUTE),
    );
    expect(outcome(mailbox)).toBe('send_limit 600');
  });

  it('gives the wait that clears every limit', () => {
    const mailbox = mailboxOf(sends(9, HOUR - SECOND), sends(1, 0, { by: IPV4 }));
    expect(outcome(mailbox)).toBe('send_limit 60');
    expect(outcome(mailbox, { at: NOW + SECOND })).toBe('cooldown 59');
    expect(outcome(mailbox, { at: NOW + MINUTE })).toBe('ordinary');
  });

  it('keeps no more emails than a row can hold, whatever the limits', () => {
    const wide = { hour: 5000, day: 5000 };
    const limits = { perMailbox: wide, trusted: wide };
    const after = (ordinary, trusted) =>
      outcome(mailboxOf(sends(ordinary, 0), sends(trusted, 0, { quota: 'trusted' })), {
        trusted: true,
        limits,
      });
    expect([after(1000, 99), after(999, 100), after(1000, 100)]).toEqual([
      'trusted',
      'ordinary',
      'send_limit 86400',
    ]);
  });
});

describe('the cooldown', () => {
  it.each([
    ['holds the same client', { by: IPV4 }, false, 'cooldown 50'],
    ['holds the same challenge, from any client', { challenge: 'this' }, false, 'cooldown 50'],
    ['does not hold another client', {}, false, 'ordinary'],
    [
      'holds a trusted client after its trusted email',
      { by: IPV4, quota: 'trusted' },
      true,
      'cooldown 50',
    ],
    ['holds a trusted resend after an ordinary email', { challenge: 'this' }, true, 'cooldown 50'],
    ['does not hold a trusted client for another', { quota: 'trusted' }, true, 'trusted'],
    [
      'does not let a stranger on the same network hold a trusted client',
      { by: IPV4 },
      true,
      'trusted',
    ],
  ])('%s', (_, earlier, trusted, expected) => {
    expect(outcome(mailboxOf(sends(1, 10 * SECOND, earlier)), { trusted })).toBe(expected);
  });

  it("is off at 0 seconds, even if another process's clock is ahead", () => {
    const mailbox = mailboxOf(sends(1, -SECOND, { by: IPV4 }));
    expect(outcome(mailbox, { limits: { cooldownSeconds: 0 } })).toBe('ordinary');
  });
});

describe('a trusted request', () => {
  const trustedSends = (count, ago) => sends(count, ago, { quota: 'trusted' });

  it.each([
    ['uses its own quota first', [trustedSends(4, 0)], 'trusted'],
    ['uses it from the moment that it opens', [trustedSends(5, HOUR)], 'trusted'],
    ['passes a mailbox that strangers have filled', [sends(30, 0)], 'trusted'],
    ["falls back to the ordinary quota after the hour's five", [trustedSends(5, 0)], 'ordinary'],
    ["falls back after the day's ten", [trustedSends(10, 2 * HOUR)], 'ordinary'],
    [
      'has the ordinary cooldown when it falls back',
      [trustedSends(5, 0), sends(1, 0, { by: IPV4 })],
      'cooldown 60',
    ],
    [
      'waits for its own quota if that opens first',
      [trustedSends(5, 50 * MINUTE), sends(10, 0)],
      'send_limit 600',
    ],
    [
      'waits for the ordinary quota if that opens first',
      [trustedSends(5, 0), sends(10, 40 * MINUTE)],
      'send_limit 1200',
    ],
  ])('%s', (_, earlier, expected) => {
    expect(outcome(mailboxOf(...earlier), { trusted: true })).toBe(expected);
  });

  it("goes by a challenge's latest email to say which quota paid", () => {
    const mailbox = mailboxOf(
      sends(1, HOUR, { challenge: 'this' }),
      sends(1, 0, { challenge: 'this', quota: 'trusted' }),
      sends(1, 0),
    );
    expect(['this', 'earlier', 'unknown'].map((tag) => usedTrustedQuota(mailbox, tag))).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe('a household', () => {
  it.each([
    ['an IPv6 network and an IPv4 address', IPV6, IPV4, 'send_limit 2400'],
    ['an IPv4 address and an IPv6 network', IPV4, IPV6, 'send_limit 2400'],
    ['two IPv4 addresses', OTHER_IPV4, IPV4, 'ordinary'],
    ['two IPv6 networks', OTHER_IPV6, IPV6, 'ordinary'],
  ])(
    "is kept from the hour's last email only if it could be one: %s",
    (_, first, second, expected) => {
      const mailbox = mailboxOf(
        sends(5, 20 * MINUTE, { by: first }),
        sends(4, 10 * MINUTE, { by: second }),
      );
      expect(outcome(mailbox, { by: [second] })).toBe(expected);
      expect(outcome(mailbox, { by: ['newcomer'] })).toBe('ordinary');
    },
  );

  it('may take the last but one, whatever others have taken', () => {
    const mailbox = mailboxOf(
      sends(5, MINUTE, { by: IPV6 }),
      sends(3, MINUTE, { by: IPV4 }),
      sends(1, MINUTE, { by: OTHER_IPV6 }),
    );
    expect(outcome(mailbox)).toBe('ordinary');
  });

  it("is kept from the day's last email", () => {
    const mailbox = mailboxOf(sends(10, 23 * HOUR, { by: IPV6 }), sends(9, 2 * HOUR, { by: IPV4 }));
    expect(outcome(mailbox, { limits: { perMailbox: { hour: 10, day: 20 } } })).toBe(
      'send_limit 3600',
    );
  });

  it('is kept from the last email that a row can hold', () => {
    const limits = { perClient: { hour: 600, day: 600 }, perMailbox: { hour: 5000, day: 5000 } };
    const mailbox = mailboxOf(sends(600, 23 * HOUR, { by: IPV6 }), sends(399, HOUR, { by: IPV4 }));
    expect(outcome(mailbox, { limits })).toBe('send_limit 3600');
  });

  it('does not include a client that has had no email in that window', () => {
    const mailbox = mailboxOf(sends(1, 2 * HOUR, { by: IPV4 }), sends(5, 0, { by: IPV6 }));
    expect(outcome(mailbox, { limits: { perMailbox: { hour: 6, day: 30 } } })).toBe('ordinary');
  });

  it('is not paired with its own emails of format 1', () => {
    const limits = { perClient: { hour: 8, day: 10 } };
    expect(
      outcome(mailboxOf(sends(5, MINUTE, { by: 'older' })), { by: [IPV6, 'older'], limits }),
    ).toBe('ordinary');
  });

  it.each([
    [{}, false],
    [{ perMailbox: { hour: 7, day: 12 } }, false],
    [{ perMailbox: { hour: 6, day: 30 } }, true],
    [{ perMailbox: { hour: 10, day: 11 } }, true],
    [{ perClient: { hour: 9, day: 10 } }, true],
    [{ perClient: { hour: 5, day: 999 }, perMailbox: { hour: 10, day: 5000 } }, true],
  ])('can use up the quota under %j: %s', (limits, expected) => {
    expect(householdCanExhaust(limitsWith(limits))).toBe(expected);
  });
});

describe('otpLengthFor', () => {
  it.each([
    ['just under three code lifetimes', 30 * MINUTE - 1, 9],
    ['three code lifetimes', 30 * MINUTE, 6],
  ])(
    'counts emails for as long as their codes may be live: eight of them %s ago',
    (_, ago, length) => {
      expect(otpLengthFor(mailboxOf(sends(8, ago), sends(1, 0)), NOW, POLICY)).toBe(length);
    },
  );

  it.each(['trusted', 'lifted'])('counts %s emails too', (quota) => {
    expect(otpLengthFor(mailboxOf(sends(8, 0, { quota }), sends(1, 0)), NOW, POLICY)).toBe(9);
  });
});

describe('codes that can outlive a day', () => {
  const policy = policyWith({ guessableSeconds: 2 * 86_400 });
  const requester = { clientTags: [IPV4], challengeTag: 'this', trusted: false };
  const charged = (...groups) => chargeSend(mailboxOf(...groups), requester, NOW, policy);

  it('takes the longest time of any purpose, retries and a margin included', () => {
    expect(longestGuessable([LIFETIMES])).toBe(1800);
    expect(longestGuessable([LIFETIMES, { ...LIFETIMES, otpTtlSeconds: 86_400 }])).toBe(87_600);
  });

  it('remembers an email for that long, against no quota', () => {
    const alive = sends(30, 2 * DAY - 1, { by: IPV4 });
    const mailbox = charged(sends(1, 2 * DAY), alive);
    expect(mailbox.sends).toEqual([...alive, [NOW, IPV4, 'this']]);
    expect(otpLengthFor(mailbox, NOW, policy)).toBe(9);
    expect(mailboxExpiresAt(mailbox, policy)).toBe(NOW + 2 * DAY);
  });

  it('keeps the latest 50 that count against no quota, so that the row stays small', () => {
    const [old, lifted, counted] = [
      sends(60, DAY),
      sends(20, 2 * HOUR, { quota: 'lifted' }),
      sends(29, HOUR),
    ];
    expect(charged(old, lifted, counted).sends.slice(0, -1)).toEqual([
      ...old.slice(-30),
      ...lifted,
      ...counted,
    ]);
  });
});

describe('refunds', () => {
  const [strangers, first, second] = [
    sends(1, 0),
    sends(1, HOUR, { challenge: 'this' }),
    sends(1, 0, { challenge: 'this' }),
  ];
  const mailbox = mailboxOf(first, strangers, second);

  it("finds a challenge's emails", () => {
    expect([hasSendOf(mailbox, 'this'), hasSendOf(mailbox, 'unknown')]).toEqual([true, false]);
  });

  it('gives back the one email that failed', () => {
    expect(refundSend(mailbox, 'this', NOW)).toEqual(mailboxOf(first, strangers));
    expect(refundSend(mailbox, 'this', NOW - HOUR)).toEqual(mailboxOf(strangers, second));
  });

  it('gives back all the emails and guesses of a verified challenge', () => {
    expect(refundChallenge(withWrongGuess(mailbox, 'this'), 'this')).toEqual(mailboxOf(strangers));
    expect(refundChallenge(withWrongGuess(EMPTY_MAILBOX, 'this'), 'this')).toEqual(EMPTY_MAILBOX);
  });

  it('returns the same state, which needs no write, when there is nothing to give back', () => {
    expect(refundSend(mailbox, 'this', NOW + 1)).toBe(mailbox);
    expect(refundChallenge(mailbox, 'unknown')).toBe(mailbox);
    expect(resetQuotas(EMPTY_MAILBOX)).toBe(EMPTY_MAILBOX);
  });

  it('lifts the latest 50 emails at a reset, and keeps the guesses', () => {
    const full = withWrongGuess(mailboxOf(sends(5, HOUR), sends(50, 0)), 'earlier');
    expect(resetQuotas(full)).toEqual({
      ...full,
      sends: sends(50, 0, { by: '', quota: 'lifted' }),
    });
  });
});

it('describes the emails that count, and the wait for the ordinary quota', () => {
  const mailbox = mailboxOf(
    sends(1, DAY),
    sends(2, HOUR),
    sends(10, 50 * MINUTE),
    sends(10, 0, { quota: 'trusted' }),
    sends(4, 0, { quota: 'lifted' }),
  );
  expect(describeQuota(mailbox, NOW, limitsWith())).toEqual({
    mailsLastHour: 20,
    mailsLastDay: 22,
    retryAfter: 600,
  });
});

describe('mergeMailboxes', () => {
  it('lists each email once, however often it runs', () => {
    const second = mailboxOf(sends(1, 2), sends(1, 3));
    const merged = mergeMailboxes(mailboxOf(sends(1, 1), sends(1, 2)), second);
    expect(merged).toEqual(mailboxOf(sends(1, 1), sends(1, 2), sends(1, 3)));
    expect(mergeMailboxes(merged, second)).toEqual(merged);
  });

  it.each([
    ['guesses', { ...EMPTY_MAILBOX, wrongGuesses: 3, lastWrongGuessAt: NOW }],
    ['chances', withWrongGuess(EMPTY_MAILBOX, 'this', 3)],
  ])('keeps the row with more %s', (_, more) => {
    const fewer = withWrongGuess(EMPTY_MAILBOX, 'earlier');
    expect([mergeMailboxes(more, fewer), mergeMailboxes(fewer, more)]).toEqual([more, more]);
  });
});

it('keeps a mailbox for a day after its last email, or as long as its guesses', () => {
  const mailbox = mailboxOf(sends(1, 0), sends(1, HOUR));
  expect(
    [EMPTY_MAILBOX, mailbox, withWrongGuess(mailbox, 'this')].map((each) =>
      mailboxExpiresAt(each, POLICY),
    ),
  ).toEqual([0, NOW + DAY, NOW + 365 * DAY]);
});
