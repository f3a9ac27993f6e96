import fc from 'fast-check';
import { Guesser, YEAR_SECONDS } from '../support/guesser';
import { readPage } from '../support/markdown';

// Cancelling is no move of its own: it gives nothing back, so it equals dropping the token.

const HOUR = 3600;
const open = (guesser) => guesser.patiently(() => guesser.open());
const openMany = (guesser, count) =>
  Array.from({ length: count }, () => guesser.open()).filter(Boolean);

/** Makes 24 guesses at three live codes each. Returns the challenge that has the 25th guess left. */
function creepUp(guesser) {
  let held;
  for (const guesses of [5, 5, 5, 5, 4]) {
    guesser.wait(HOUR / 3);
    held = open(guesser);
    for (let resend = 0; resend < 2; resend++) guesser.patiently(() => guesser.resend(held));
    guesser.guess(held, guesses);
  }
  return held;
}

/** Each strategy is one cycle, repeated for a year. */
const STRATEGIES = {
  'Guess as fast as the limits allow': (guesser) => guesser.guess(open(guesser)),

  'Stop short of escalation, then pause': (guesser) => {
    creepUp(guesser);
    guesser.waitUntilForgotten();
  },

  'Also open an hour’s challenges in advance': (guesser) => {
    creepUp(guesser);
    guesser.wait(HOUR);
    for (const held of openMany(guesser, 10)) guesser.guess(held);
    guesser.waitUntilForgotten();
  },

  'Also stockpile challenges on failed mail': (guesser) => stockpile(guesser, 5),
};

/**
 * Failed mail costs nothing, and each retry lengthens a code's and a token's life. So `spares`
 * challenges with short codes can be kept until the next hour's quota pays for more codes.
 */
function stockpile(guesser, spares) {
  creepUp(guesser);
  guesser.wait(HOUR);
  const early = openMany(guesser, 10 - spares);
  const firstHourEnds = guesser.seconds + HOUR;
  keepAlive(guesser, early);
  guesser.wait(599);

  const stock = openMany(guesser, spares);
  for (const held of stock) guesser.fail(held);
  for (const held of early) guesser.guess(held);
  guesser.wait(1799);
  for (const held of stock) guesser.resend(held);
  keepAlive(guesser, stock);

  guesser.seconds = firstHourEnds;
  for (const held of stock) guesser.resend(held);
  for (const held of stock) guesser.guess(held);
  guesser.waitUntilForgotten();
}

function keepAlive(guesser, challenges) {
  guesser.wait(599);
  for (const held of challenges) guesser.retry(held);
}

function chanceInAYear(cycle, options) {
  const guesser = new Guesser(options);
  while (guesser.seconds < YEAR_SECONDS) cycle(guesser);
  return guesser.chance;
}

const percent = (chance) => `${(100 * chance).toFixed(3)}%`;
const BEST = chanceInAYear(STRATEGIES['Also stockpile challenges on failed mail']);

it.each(Object.keys(STRATEGIES))(
  'stays under 0.25%% a year, at the figure in SECURITY.md: %s',
  (name) => {
    const chance = chanceInAYear(STRATEGIES[name]);
    expect(chance).toBeLessThan(0.0025);
    const row = readPage('SECURITY.md')
      .split('\n')
      .find((line) => line.includes(name));
    expect(row).toContain(percent(chance));
  },
);

it('finds no better size for the stockpile', () => {
  const chances = Array.from({ length: 11 }, (_, spares) =>
    chanceInAYear((guesser) => stockpile(guesser, spares)),
  );
  expect(Math.max(...chances)).toBe(BEST);
});

it('finds no better burst among random ones', () => {
  const move = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.tuple(
        fc.constantFrom('open', 'open', 'resend', 'resend', 'retry', 'fail', 'guess'),
        fc.nat(11),
      ),
    },
    fc.tuple(fc.constant('wait'), fc.constantFrom(60, 300, 599, 1799)),
  );
  const burst = (guesser, moves) => {
    const held = [creepUp(guesser)];
    guesser.wait(HOUR);
    for (const [name, number] of moves) {
      if (name === 'wait') guesser.wait(number);
      else if (name === 'open') held.unshift(...openMany(guesser, 1));
      else guesser[name](held[number % held.length]);
    }
    for (const challenge of held) guesser.guess(challenge);
  };
  fc.assert(
    fc.property(fc.array(move, { minLength: 20, maxLength: 80 }), (moves) => {
      const guesser = new Guesser();
      burst(guesser, moves);
      // A year has room for 13 pauses of 30 days to begin.
      expect(13 * guesser.chance).toBeLessThanOrEqual(BEST);
    }),
    { seed: 20_300_101, numRuns: 300 },
  );
});

it('would pass 5% without escalation', () => {
  const steady = STRATEGIES['Guess as fast as the limits allow'];
  expect(chanceInAYear(steady, { limits: { escalateAfter: false } })).toBeGreaterThan(0.05);
});
