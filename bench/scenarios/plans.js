import { setTimeout as sleep } from 'node:timers/promises';
import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { runFlows } from '../lib/load.js';
import { printTable } from '../lib/report.js';

const KINDS = {
  'look-up': /^SELECT .* WHERE .id. (=|IN)/,
  'due mail': /^SELECT .* WHERE .delivery_due_at. <=/,
  'purge, find': /^SELECT .* WHERE .purge_at. <=/,
  'purge, delete': /^DELETE .*purge_at. <=/,
  'revoke by address': /^SELECT .* WHERE .email. =/,
  'revoke by user': /^SELECT .* WHERE .user_id. =/,
  'mark as sent': /^UPDATE .*delivery_lease. IN/,
};

// MariaDB with its default buffer pool takes too long to store a million.
const STORED = { mariadb: scaled(100_000), postgres: scaled(1_000_000) };

async function accessPath({ type, query }, sql, parameters) {
  const rows = await query(`EXPLAIN ${sql}`, parameters);
  // MariaDB answers a look-up by primary key while it plans, and says only this if the row is gone.
  if (/const table/.test(rows[0].Extra)) return 'const on PRIMARY';
  if (type === 'mariadb') {
    return rows[0].key && rows[0].type !== 'index'
      ? `${rows[0].type} on ${rows[0].key}`
      : undefined;
  }
  const plan = rows.map((row) => row['QUERY PLAN']).join('\n');
  return plan.includes('Seq Scan')
    ? undefined
    : /Index (Only )?Scan (using|on) \S+/.exec(plan)?.[0];
}

/** Asks each database how it would run the statements that the module really sent. */
export async function plans() {
  for (const [type, stored] of Object.entries(STORED)) {
    await Contender.using([['ours', { type, recordSql: true, stored }]], async (ours) => {
      // About one in 1,000 has expired.
      await ours.database.query(
        `UPDATE email_verification_challenge SET purge_at = 1 WHERE id < '004'`,
      );
      await runFlows(ours, 100);
      const { revoked, msEach } = await ours.ask('revoke');
      console.log(`${revoked} calls of revoke on ${type} took ${msEach.toFixed(1)} ms each.`);
      await ours.ask('purge');
      // Long enough for one search for due mail.
      await sleep(3000);

      const statements = await ours.ask('statements');
      const rows = {};
      for (const [kind, pattern] of Object.entries(KINDS)) {
        const matching = statements.filter(([sql]) => pattern.test(sql));
        if (matching.length === 0) throw new Error(`No "${kind}" statement was seen on ${type}.`);
        for (const [sql, parameters] of matching) {
          const path = await accessPath(ours.database, sql, parameters);
          if (!path) throw new Error(`No index serves this on ${type}: ${sql}`);
          rows[`${kind}: ${/email_verification_(\w+)/.exec(sql)[1]}`] = { [type]: path };
        }
      }
      printTable(rows, 'Statement');
    });
  }
}
