import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { DAY_MS, fill } from '../lib/databases.js';
import { interleave, runFlows } from '../lib/load.js';
import { measure, rateOf, ratio } from '../lib/report.js';

const STORED = scaled(1_000_000);

export const tableSize = () =>
  measure(() =>
    Contender.using([['ours'], ['ours', { stored: STORED }]], async (empty, full) => {
      await full.database.query('CHECKPOINT');
      const [bytes] = await full.database.query(
        `SELECT pg_total_relation_size('email_verification_challenge') / ${STORED} AS challenge,
              pg_total_relation_size('email_verification_mailbox') / ${STORED} AS mailbox`,
      );
      const [none, many] = await interleave([empty, full], { warmUp: 3000, rounds: 7, seconds: 2 });
      return {
        'none stored': { 'flows/s': rateOf(none) },
        [`${STORED} stored`]: {
          'flows/s': rateOf(many),
          ratio: ratio(many, none),
          'bytes a challenge': Number(bytes.challenge),
          'bytes a mailbox': Number(bytes.mailbox),
        },
      };
    }),
  );

export function purgeUnderLoad() {
  return Contender.using([['ours']], async (ours) => {
    await runFlows(ours, scaled(3000));
    await fill(ours.database, STORED, Date.now() - DAY_MS);

    const startedAt = performance.now();
    let seconds;
    const purging = ours
      .ask('purge')
      .then(() => (seconds = (performance.now() - startedAt) / 1000));
    const during = await runFlows(ours, STORED, { until: () => seconds !== undefined });
    await purging;

    const [{ count }] = await ours.database.query(
      'SELECT count(*) FROM email_verification_challenge WHERE purge_at <= $1',
      [Date.now()],
    );
    if (Number(count) > 0) throw new Error(`${count} expired challenges are left.`);
    console.log(
      `${STORED} challenges and as many mailboxes purged in ${Math.round(seconds)} s, beside ${during.latencies.length} flows.`,
    );
  });
}

export function soak() {
  return Contender.using([['ours']], async (ours) => {
    const rows = {};
    const step = scaled(10_000);
    for (let flows = step; flows <= 5 * step; flows += step) {
      await runFlows(ours, step);
      rows[flows] = { 'heap MB': Math.round(await ours.ask('heapMb')) };
    }
    console.table(rows);
  });
}

export function refusedByGuard() {
  // Inline mode does not poll the outbox, whose statements would be counted too.
  return Contender.using(
    [['ours', { options: { delivery: { mode: 'inline' } } }]],
    async (ours) => {
      const request = (number) =>
        ours.post(
          '/email-verification/request',
          { email: `flood${number}@bench.example` },
          '198.18.0.1',
        );
      for (let number = 0; number < 10; number++) await request(number);
      const before = await ours.ask('stats');
      for (let number = 10; number < 2010; number++) {
        if ((await request(number)).status !== 429) {
          throw new Error('The guard let a request through.');
        }
      }
      const statements = (await ours.ask('stats')).statements - before.statements;
      if (statements > 0) throw new Error(`Refused requests ran ${statements} statements.`);
      console.log(`2,000 refused requests ran ${statements} statements.`);
    },
  );
}
