import fc from 'fast-check';
import { Guesser, YEAR_SECONDS } from '../support/guesser';
import { readPage } from '../support/markdown';

// Cancelling is no move of its own: it gives nothing back, so it equals dropping the token.

const DAY = 86_400;
const TOKEN_LIVES = [600, 1800, 30 * DAY];
const PURPOSES = ['verify-email', 'sign-in'];
/** `verify-email` has 24 hours, beside the 10 minutes of `sign-in`. */
const MIXED = { perPurpose: { 'verify-email': { otpTtlSeconds: DAY } } };

function open(guesser) {
  // A trusted request falls back to the ordinary quota, so this uses both.
  return guesser.patiently(() => guesser.open(true));
}

function withThreeCodes(guesser, held = open(guesser)) {
  for (let resend = 0; resend < 2; resend++) guesser.patiently(() => guesser.resend(held));
  return held;
}

function guessAndPause(guesser, held) {
  guesser.guess(held);
  guesser.pause();
}

function flatOut(guesser) {
  while (guesser.seconds < YEAR_SECONDS) guesser.guess(open(guesser));
}

/** Takes each short code that the year allows, pausing for `escalateAfter`, and only then goes flat out. */
function creep(guesser) {
  for (let month = 0; month < 2; month++) {
    for (let challenge = 0; challenge < 4; challenge++) {
      guesser.guess(open(guesser));
      guesser.pause();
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

  'Collect codes slowly, and guess while they all live': (guesser) => {
    const stock = Array.from({ length: 40 }, () => {
      guesser.wait(1800);
      return open(guesser);
    });
    for (const held of stock) guesser.guess(held);
    flatOut(guesser);
  },
};

function chanceInAYear(strategy, options) {
  const guesser = new Guesser(options);
  strategy(guesser);
  return guesser.chance;
}

it.each(Object.keys(STRATEGIES))(
  'stays under the bound, at the figures in SECURITY.md: %s',
  (name) => {
    const strategy = STRATEGIES[name];
    const chances = [
      Math.max(
        ...TOKEN_LIVES.map((tokenTtlSeconds) => chanceInAYear(strategy, { tokenTtlSeconds })),
      ),
      chanceInAYear(strategy, { ...MIXED, tokenTtlSeconds: 30 * DAY }),
    ];
    expect(Math.max(...chances)).toBeLessThan(0.000_045);
    const cells = [name, ...chances.map((chance) => `${(100 * chance).toFixed(4)}%`)];
    expect(
      readPage('SECURITY.md')
        .split('\n')
        .find((line) => line.includes(name)),
    ).toBe(`| ${cells.join(' | ')} |`);
  },
);

it.each([
  ['10 minutes', {}, [60, 60, 300, 599, 1199, 1799, 30 * DAY]],
  ['24 hours beside 10 minutes', MIXED, [60, 60, 599, 1800, 4 * 3600, DAY - 599, DAY, 30 * DAY]],
])('gets no more than 40 chances at short codes from any random moves: %s', (_, options, waits) => {
  const move = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.tuple(
        fc.constantFrom('open', 'open', 'resend', 'resend', 'retry', 'fail', 'guess'),
        fc.nat(11),
      ),
    },
    fc.tuple(fc.constant('wait'), fc.constantFrom(...waits)),
  );
  let most = 0;
  fc.assert(
    fc.property(
      fc.constantFrom(...TOKEN_LIVES),
      fc.array(move, { minLength: 60, maxLength: 200 }),
      (tokenTtlSeconds, moves) => {
        const guesser = new Guesser({ ...options, tokenTtlSeconds });
        const held = [guesser.open()];
        for (const [name, number] of moves) {
          if (name === 'wait') guesser.wait(number);
          else if (name === 'open') {
            const purpose = PURPOSES[number < 8 ? 0 : 1];
            held.unshift(...[guesser.open(number % 2 === 0, purpose)].filter(Boolean));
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

it.each([
  ['for one purpose', MIXED, 600],
  ['for all', { otpTtlSeconds: DAY }, DAY],
])(
  'gains nothing from retries that keep codes alive past a day: 24 hours %s',
  (_, options, retrySeconds) => {
    const guesser = new Guesser(options);
    const openEight = (purpose) => Array.from({ length: 8 }, () => guesser.open(true, purpose));
    const retried = openEight('verify-email');
    guesser.wait(retrySeconds - 1);
    for (const held of retried) guesser.retry(held);
    guesser.wait(DAY - 1);
    const fresh = openEight('sign-in');

    for (const held of retried) guesser.guess(held);
    expect(guesser.shortChances).toBe(40);
    for (const held of fresh) guesser.guess(held);
    expect(guesser.shortChances).toBe(40);
  },
);

it('would pass 5% without longer codes', () => {
  expect(chanceInAYear(flatOut, { limits: { escalateAfter: false } })).toBeGreaterThan(0.05);
});
