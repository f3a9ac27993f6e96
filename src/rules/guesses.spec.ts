import { DAY, limitsWith, NOW, POLICY, policyWith } from '../../test/support/rules';
import {
  chooseOtpLength,
  countWrongGuess,
  forgiveGuesses,
  guessesExpireAt,
  NO_GUESSES,
  rememberedGuesses,
} from './guesses';

/** Counts wrong guesses in order. Each is `{ by, at, liveCodes, otpLength }`, where `by` is a challenge. */
function afterGuesses(guesses, state = NO_GUESSES) {
  return guesses.reduce(
    (before, { by = 'owner', at = NOW, liveCodes = 1, otpLength = 6 }) =>
      countWrongGuess(before, by, { challenge: { otpLength }, liveCodes }, at, POLICY),
    state,
  );
}

/** A mailbox that was last guessed at `NOW`. */
const guessed = (wrongGuesses, short, long = 0) => ({
  wrongGuesses,
  lastWrongGuessAt: NOW,
  guessLog: { short, long, shares: [] },
});
const FORMAT_1 = { wrongGuesses: 3, lastWrongGuessAt: NOW, guessLog: null };

describe('countWrongGuess', () => {
  it('stores the log under the keys that earlier releases stored', () => {
    expect(afterGuesses([{}], { ...NO_GUESSES, sends: [] })).toEqual({
      sends: [],
      wrongGuesses: 1,
      lastWrongGuessAt: NOW,
      guessLog: {
        short: 1,
        long: 0,
        shares: [{ challengeTag: 'owner', guesses: 1, short: 1, long: 0, at: NOW, othersAt: null }],
      },
    });
  });

  it.each([
    [6, { short: 5, long: 0 }],
    [9, { short: 0, long: 5 }],
  ])('charges a chance for each live code of %i digits', (otpLength, chances) => {
    const guesses = [3, 2].map((liveCodes) => ({ liveCodes, otpLength }));
    expect(afterGuesses(guesses)).toMatchObject({
      wrongGuesses: 2,
      guessLog: { ...chances, shares: [{ ...chances, guesses: 2 }] },
    });
  });

  it.each([
    ['just under 30 days', 30 * DAY - 1, 4, 8],
    ['30 days', 30 * DAY, 1, 8],
    ['just under a year', 365 * DAY - 1, 1, 8],
    ['a year', 365 * DAY, 1, 1],
  ])(
    'remembers guesses for 30 days and chances for a year: a pause of %s',
    (_, pause, wrongGuesses, short) => {
      expect(afterGuesses([{ at: NOW + pause }], guessed(3, 7))).toMatchObject({
        wrongGuesses,
        guessLog: { short },
      });
    },
  );

  it('adds to a count of format 1', () => {
    expect(afterGuesses([{}], FORMAT_1)).toMatchObject({ wrongGuesses: 4, guessLog: { short: 1 } });
  });

  it('lists the ten challenges that guessed last, and still counts the others', () => {
    const { guessLog } = afterGuesses(Array.from('abcdefghijkc', (by) => ({ by })));
    expect(guessLog.shares.map(({ challengeTag }) => challengeTag).join('')).toBe('bdefghijkc');
    expect(guessLog.short).toBe(12);
  });
});

describe('forgiveGuesses', () => {
  const forgiven = (guesses, state) => forgiveGuesses(afterGuesses(guesses, state), 'owner');

  it("leaves nothing of the owner's typos", () => {
    expect(forgiven([{ liveCodes: 2 }, { otpLength: 9 }])).toEqual({
      wrongGuesses: 0,
      lastWrongGuessAt: null,
      guessLog: null,
    });
  });

  it.each([6, 9])("keeps a stranger's guesses at codes of %i digits", (otpLength) => {
    const stranger = { by: 'stranger', otpLength };
    expect(forgiven([stranger, { liveCodes: 3 }, { otpLength: 9 }])).toEqual(
      afterGuesses([stranger]),
    );
  });

  it.each([
    ['stranger owner', 0],
    ['stranger owner owner', 0],
    ['owner stranger', 1],
    ['stranger owner stranger', 2],
    ['owner stranger owner', 1],
  ])("leaves the time of the stranger's last guess: %s", (order, day) => {
    const guesses = order.split(' ').map((by, index) => ({ by, at: NOW + index * DAY }));
    expect(forgiven(guesses).lastWrongGuessAt).toBe(NOW + day * DAY);
  });

  it('rewinds to the time of a count of format 1', () => {
    expect(forgiven([{ at: NOW + DAY }], FORMAT_1)).toMatchObject({
      wrongGuesses: 3,
      lastWrongGuessAt: NOW,
    });
  });

  it('does not rewind past a guess that a stranger made in the same millisecond', () => {
    expect(forgiven([{}, { by: 'stranger' }]).lastWrongGuessAt).toBe(NOW);
  });

  it('does not rewind past a guess that a process of format 1 has counted', () => {
    const state = { ...afterGuesses([{}]), wrongGuesses: 2, lastWrongGuessAt: NOW + DAY };
    expect(forgiveGuesses(state, 'owner')).toMatchObject({
      wrongGuesses: 1,
      lastWrongGuessAt: NOW + DAY,
    });
  });

  it("keeps a stranger's chances, and never counts below zero, after the 30 days", () => {
    const guesses = [{ by: 'stranger' }, {}, {}, { at: NOW + 30 * DAY }];
    expect(forgiven(guesses)).toMatchObject({ wrongGuesses: 0, guessLog: { short: 1 } });
  });

  it.each([NO_GUESSES, FORMAT_1, afterGuesses([{ by: 'stranger' }])])(
    'changes nothing for a challenge that is not listed: case %#',
    (state) => {
      expect(forgiveGuesses(state, 'owner')).toBe(state);
    },
  );
});

describe('chooseOtpLength', () => {
  it.each([
    ['the eighth recent email', NO_GUESSES, 8, 6],
    ['the ninth recent email', NO_GUESSES, 9, 9],
    ['35 spent chances', guessed(12, 35), 1, 6],
    ['36 spent chances', guessed(12, 36), 1, 9],
    ['24 wrong guesses', guessed(24, 24), 1, 6],
    ['25 wrong guesses', guessed(25, 25), 1, 9],
    ['999 chances at long codes', guessed(400, 40, 999), 1, 9],
    ['1,000 chances at long codes', guessed(400, 40, 1000), 1, 12],
  ])('allows 40 chances at short codes: %s', (_, state, recentMails, length) => {
    expect(chooseOtpLength(state, recentMails, NOW, POLICY)).toBe(length);
  });

  it.each([
    [10, 8],
    [2, 20],
  ])('with maxAttempts %i gives short codes to %i recent emails', (maxAttempts, most) => {
    const lengthOf = (mails) =>
      chooseOtpLength(NO_GUESSES, mails, NOW, policyWith({ maxAttempts }));
    expect([lengthOf(most), lengthOf(most + 1)]).toEqual([6, 9]);
  });

  it.each([
    [30, 25, 6],
    [364, 40, 9],
    [365, 40, 6],
  ])('after %i quiet days, %i spent chances give %i digits', (days, short, length) => {
    expect(chooseOtpLength(guessed(25, short), 1, NOW + days * DAY, POLICY)).toBe(length);
  });

  it('never lengthens codes with escalateAfter: false', () => {
    const policy = policyWith({ limits: limitsWith({ escalateAfter: false }) });
    expect(chooseOtpLength(guessed(400, 400, 1000), 30, NOW, policy)).toBe(6);
  });
});

it('remembers no guess that has no time', () => {
  expect(rememberedGuesses({ ...FORMAT_1, lastWrongGuessAt: null }, 0)).toBe(0);
});

it('keeps a log for a year, and a count of format 1 for 30 days', () => {
  expect([NO_GUESSES, FORMAT_1, guessed(1, 1)].map(guessesExpireAt)).toEqual([
    0,
    NOW + 30 * DAY,
    NOW + 365 * DAY,
  ]);
});
