import { randomBytes } from 'node:crypto';
import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { interleave } from '../lib/load.js';
import { copyStored, usingRedis } from '../lib/redis.js';
import { measure, rateOf, ratio } from '../lib/report.js';

const STORED = scaled(1_000_000);
const PLAN = { warmUp: 1500, rounds: 5, seconds: 2 };

const on = ({ url }, options) => ['ours', { redisUrl: url, options }];

/** Our server on PostgreSQL, on an empty Redis and on a full one. Filling is slow, so the runs share it. */
export const redis = () =>
  usingRedis(async (full) => {
    const [email, pepper] = ['stored@bench.example', randomBytes(32).toString('base64')];
    // Inline mode answers once the email is recorded as sent, so the copies have nothing left to send.
    await Contender.using([on(full, { pepper, delivery: { mode: 'inline' } })], (ours) =>
      ours.request(email, '198.18.0.1'),
    );
    const startedAt = performance.now();
    const bytes = Math.round(await copyStored(full, { email, pepper }, STORED));
    console.log(`Filled in ${Math.round((performance.now() - startedAt) / 1000)} s.`);
    console.log(`Bytes a challenge, with its mailbox and index entries: ${bytes}`);
    await measure(() => compareWith(full));
  });

async function compareWith(full) {
  const [postgres, none, many] = await usingRedis((empty) =>
    Contender.using([['ours'], on(empty), on(full)], (...contenders) =>
      interleave(contenders, PLAN),
    ),
  );
  return {
    PostgreSQL: { 'flows/s': rateOf(postgres) },
    Redis: { 'flows/s': rateOf(none), 'ratio to the row above': ratio(none, postgres) },
    [`Redis, ${STORED} stored`]: {
      'flows/s': rateOf(many),
      'ratio to the row above': ratio(many, none),
    },
  };
}
