import { setTimeout as sleep } from 'node:timers/promises';
import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { measure, median } from '../lib/report.js';

const MAIL_MS = 200;
const BACKLOG = scaled(500);
const NEWCOMERS = 9;
const NEWCOMER_GAP_MS = 330;
const SERVER = ['ours', { mailMs: MAIL_MS, options: { throttle: false } }];

// The network of an email, from its place in the backlog and its number in the whole flood.
const FLOODS = {
  'One network': () => 0,
  '50 networks': (place) => place % 50,
  'A new network for each email': (_place, number) => number,
};

/** How long a new client's flow takes while a flood continues, with a slow mail server and `throttle` off. */
export const behindAFlood = () =>
  measure(async () => {
    const rows = {};
    for (const [name, networkOf] of Object.entries(FLOODS)) {
      const waits = await Contender.using([SERVER], (ours) =>
        duringFlood(ours, networkOf, () => timeNewcomers(ours)),
      );
      rows[name] = { 'Median flow, ms': median(waits), 'Longest, ms': Math.max(...waits) };
    }
    return rows;
  }, 'The flood comes from');

/** Fills the backlog, and replaces each email that goes out until `work` has finished. */
async function duringFlood(ours, networkOf, work) {
  let requested = 0;
  const request = (place) => {
    const number = requested++;
    // Only ever a header's value; all traffic goes to 127.0.0.1.
    const client = `2001:db8:${networkOf(place, number).toString(16)}::1`;
    return ours.request(`flood${number}@bench.example`, client);
  };
  const backlog = await Promise.all(Array.from({ length: BACKLOG }, (_, place) => request(place)));

  // Emails went out while the backlog was being filled, so give their replacements time to arrive.
  const result = sleep(1000).then(work);
  const finished = result.then(() => false);
  const keepFilled = async ({ code }, place) => {
    while (await Promise.race([finished, code])) ({ code } = await request(place));
  };
  await Promise.all(backlog.map(keepFilled));
  return result;
}

function timeNewcomers(ours) {
  return Promise.all(
    Array.from({ length: NEWCOMERS }, async (_, index) => {
      await sleep(index * NEWCOMER_GAP_MS);
      const startedAt = performance.now();
      await ours.flow();
      return performance.now() - startedAt;
    }),
  );
}
