import { Contender } from '../lib/contender.js';
import { DAY_MS, fill } from '../lib/databases.js';
import { interleave, runFlows } from '../lib/load.js';
import { ratio, summary } from '../lib/report.js';

const MILLION = 1_000_000;

export function tableSize() {
  return Contender.using(
    [0, MILLION / 10, MILLION].map((stored) => ['ours', { stored }]),
    async (empty, small, large) => {
      await large.database.query('CHECKPOINT');
      const [sizes] = await large.database.query(
        `SELECT pg_total_relation_size('email_verification_challenge') / ${MILLION} AS challenge,
              pg_total_relation_size('email_verification_mailbox') / ${MILLION} AS mailbox`,
      );
      const [none, some, many] = await interleave([empty, small, large], {
        warmUp: 3000,
        rounds: 7,
        seconds: 2,
      });
      console.table({ none: summary(none), '100,000': summary(some), '1,000,000': summary(many) });
      console.log(
        `1,000,000 / 100,000: ${ratio(many, some)}\n1,000,000 / none: ${ratio(many, none)}`,
      );
      console.log(
        `Bytes a row, with indexes: challenge ${sizes.challenge}, mailbox ${sizes.mailbox}`,
      );
    },
  );
}

export function purgeUnderLoad() {
  return Contender.using([['ours']], async (ours) => {
    await runFlows(ours, 3000);
    const before = await runFlows(ours, 10_000);
    await fill(ours.database, MILLION, Date.now() - DAY_MS);

    const startedAt = performance.now();
    let seconds;
    const purging = ours
      .ask('purge')
      .then(() => (seconds = (performance.now() - startedAt) / 1000));
    const during = await runFlows(ours, MILLION, { until: () => seconds !== undefined });
    await purging;

    const [{ count }] = await ours.database.query(
      'SELECT count(*) FROM email_verification_challenge WHERE purge_at <= $1',
      [Date.now()],
    );
    if (Number(count) > 0) throw new Error(`${count} expired challenges are left.`);
    console.table({ before: summary([before]), 'while purging': summary([during]) });
    console.log(
      `1,000,000 challenges and 1,000,000 mailboxes purged in ${Math.round(seconds)} s, beside ${during.latencies.length} flows.`,
    );
  });
}

export function soak() {
  return Contender.using([['ours']], async (ours) => {
    const rows = {};
    for (let flows = 10_000; flows <= 50_000; flows += 10_000) {
      const round = await runFlows(ours, 10_000);
      rows[flows] = { ...summary([round]), 'heap MB': Math.round(await ours.ask('heapMb')) };
    }
    console.table(rows);
  });
}

export function refusedByGuard() {
  // Inline mode has no heartbeat, whose statements would be counted too.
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
