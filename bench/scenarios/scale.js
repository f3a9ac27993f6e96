import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { DAY_MS, fill, scratchDatabase } from '../lib/databases.js';
import { interleave, runFlows } from '../lib/load.js';
import { measure, printTable, rateOf, ratio } from '../lib/report.js';

const STORED = scaled(1_000_000);

export async function rowSize() {
  const rows = scaled(100_000);
  const database = await scratchDatabase('postgres');
  try {
    await fill(database, rows, Date.now() + DAY_MS);
    const [{ challenge, mailbox }] = await database.query(
      `SELECT pg_total_relation_size('email_verification_challenge') / ${rows} AS challenge,
              pg_total_relation_size('email_verification_mailbox') / ${rows} AS mailbox`,
    );
    console.log(`A challenge takes about ${challenge} bytes and a mailbox ${mailbox}.\n`);
  } finally {
    await database.drop();
  }
}

export const fullTables = () =>
  measure(() =>
    Contender.using([['ours'], ['ours', { stored: STORED }]], async (empty, full) => {
      await full.database.query('CHECKPOINT');
      const [none, many] = await interleave([empty, full], { warmUp: 3000, rounds: 7, seconds: 2 });
      return {
        Empty: { 'Flows/s': rateOf(none) },
        Full: { 'Flows/s': rateOf(many), 'As a multiple of the row above': ratio(many, none) },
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
      rows[flows] = { 'Heap, MB': Math.round(await ours.ask('heapMb')) };
    }
    printTable(rows, 'Flows');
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
