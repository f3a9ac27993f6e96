import fc from 'fast-check';
import { Guesser, YEAR_SECONDS } from '../support/guesser';
import { readPage } from '../support/markdown';

// Cancelling is no move of its own: it gives nothing back, so it equals dropping the token.

const DAY = 86_400;
const TOKEN_LIVES = [600, 1800, 30 * DAY];

function open(guesser) {
  // A trusted request falls back to the ordinary quota, so this uses both.
  return guesser.patiently(() => guesser.open(true));
}

function withThreeCodes(guesser, held = open(guesser)) {
  for (let resend = 0; resend < 2; resend++) guesser.patiently(() => guesser.resend(held));
  return held;
}

/** Recent emails make codes longer, so this lets them age before the next challenge. */
function guessAndPause(guesser, held) {
  guesser.guess(held);
  guesser.wait(1800);
}

function flatOut(guesser) {
  while (guesser.seconds < YEAR_SECONDS) guesser.guess(open(guesser));
}

/** Takes each short code that the year allows, pausing for `escalateAfter`, and only then goes flat out. */
function creep(guesser) {
  for (let month = 0; month < 2; month++) {
    for (let challenge = 0; challenge < 4; challenge++) {
      guesser.guess(open(guesser));
      guesser.wait(1800);
    }
    guesser.wait(month === 0 ? 30 * DAY : 0);
  }
  flatOut(guesser);
}

const STRATEGIES = {
  'Guess as fast as the limits allow': flatOut,

  'Guess at three live codes at once': (guesser) => {
    while (guesser.seconds < YEAR_SECONDS) guessAndPause(guesser, withThreeCodes(guesser));
  },

  'Pause to get every short code': creep,

  'Stockpile challenges on failed emails': (guesser) => {
    const stock = Array.from({ length: 300 }, () => {
      const held = open(guesser);
      guesser.fail(held);
      return held;
    });
    for (const held of stock) guessAndPause(guesser, withThreeCodes(guesser, held));
    flatOut(guesser);
  },

  'Open a day’s challenges before guessing': (guesser) => {
    const stock = Array.from({ length: 40 }, () => open(guesser));
    for (const held of stock.toReversed()) guesser.guess(withThreeCodes(guesser, held));
    flatOut(guesser);
  },
};

function chanceInAYear(strategy, options) {
  const guesser = new Guesser(options);
  strategy(guesser);
  return guesser.chance;
}

it.each(Object.keys(STRATEGIES))(
  'stays under the bound for every token lifetime, at the figure in SECURITY.md: %s',
  (name) => {
    const chance = Math.max(
      ...TOKEN_LIVES.map((tokenTtlSeconds) => chanceInAYear(STRATEGIES[name], { tokenTtlSeconds })),
    );
    expect(chance).toBeLessThan(0.000_045);
    const row = readPage('SECURITY.md')
      .split('\n')
      .find((line) => line.includes(name));
    expect(row).toContain(`${(100 * chance).toFixed(4)}%`);
  },
);

it('gets no more than 40 chances at short codes from any random moves', () => {
  const move = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.tuple(
        fc.constantFrom('open', 'open', 'resend', 'resend', 'retry', 'fail', 'guess'),
        fc.nat(11),
      ),
    },
    fc.tuple(fc.constant('wait'), fc.constantFrom(60, 60, 300, 599, 1199, 1799, 30 * DAY)),
  );
  let most = 0;
  fc.assert(
    fc.property(
      fc.constantFrom(...TOKEN_LIVES),
      fc.array(move, { minLength: 60, maxLength: 200 }),
      (tokenTtlSeconds, moves) => {
        const guesser = new Guesser({ tokenTtlSeconds });
        const held = [guesser.open()];
        for (const [name, number] of moves) {
          if (name === 'wait') guesser.wait(number);
          else if (name === 'open') {
            held.unshift(...[guesser.open(number % 2 === 0)].filter(Boolean));
          } else guesser[name](held[number % held.length]);
        }
        for (const challenge of held) guesser.guess(challenge);
        most = Math.max(most, guesser.shortChances);
      },
    ),
    { seed: 20_300_101, numRuns: 1000 },
  );
  expect(most).toBe(40);
});

it('would pass 5% without longer codes', () => {
  expect(chanceInAYear(flatOut, { limits: { escalateAfter: false } })).toBeGreaterThan(0.05);
});
