import { setTimeout as sleep } from 'node:timers/promises';
import { Contender } from '../lib/contender.js';
import { median } from '../lib/report.js';

const MAIL_MS = 200;
const FLOOD_SIZE = 2560;
const AT_ONCE = 32;
const NEWCOMERS = 9;

// Only ever a header's value; all traffic goes to 127.0.0.1.
const FLOODS = {
  'one /56': (number) => `2001:db8:0:${(number % 256).toString(16)}::1`,
  '256 networks, 10 mails each': (number) => `2001:db8:${(number % 256).toString(16)}::1`,
  '2,560 networks, 1 mail each': (number) => `2001:db8:${number.toString(16)}::1`,
};

/** How long a new client's flow takes right after a flood, with a slow mail server and the guard off. */
export async function behindAFlood() {
  const rows = {};
  for (const [name, clientOf] of Object.entries(FLOODS)) {
    await Contender.using(
      [['ours', { mailMs: MAIL_MS, options: { throttle: false } }]],
      async (ours) => {
        let sent = 0;
        const flood = async () => {
          for (let number; (number = sent++) < FLOOD_SIZE;) {
            await ours.post(
              '/email-verification/request',
              { email: `flood${number}@bench.example` },
              clientOf(number),
            );
          }
        };
        await Promise.all(Array.from({ length: AT_ONCE }, flood));

        const waits = [];
        for (let newcomer = 0; newcomer < NEWCOMERS; newcomer++) {
          const startedAt = performance.now();
          await ours.flow();
          waits.push(Math.round(performance.now() - startedAt));
          await sleep(MAIL_MS / 3);
        }
        const [{ count }] = await ours.database.query(
          "SELECT count(*) FROM email_verification_challenge WHERE delivery = 'pending'",
        );
        rows[name] = {
          'median ms': median(waits),
          'longest ms': Math.max(...waits),
          'backlog after': Number(count),
        };
      },
    );
  }
  console.table(rows);
}
