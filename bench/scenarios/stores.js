import { randomBytes } from 'node:crypto';
import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { interleave } from '../lib/load.js';
import { fillMongoDb, usingMongoDb } from '../lib/mongodb.js';
import { fillRedis, usingRedis } from '../lib/redis.js';
import { formatted, measure, rateOf, ratio } from '../lib/report.js';

const STORED = scaled(200_000);
const PLAN = { warmUp: 1500, rounds: 6, seconds: 1 };

const on = ({ url }, options) => ['ours', { storeUrl: url, options }];

/** Our server on PostgreSQL, on an empty Redis and on a full one. Filling is slow, so the runs share it. */
export const redis = () =>
  usingRedis(async (full) => {
    const bytes = await fillRedis(full, await storeOne(full), STORED);
    await measure(() => usingRedis((empty) => besidePostgres('Redis', empty, full)));
    console.log(`A pending challenge takes ${formatted(bytes)} bytes of Redis memory.\n`);
  });

/** The same on MongoDB. */
export const mongodb = () =>
  usingMongoDb(async (full) => {
    await fillMongoDb(full, await storeOne(full), STORED);
    await measure(() => usingMongoDb((empty) => besidePostgres('MongoDB', empty, full)));
  });

async function storeOne(store) {
  const [email, pepper] = ['stored@bench.example', randomBytes(32).toString('base64')];
  // Inline mode answers once the email is recorded as sent, so the copies have nothing left to send.
  await Contender.using([on(store, { pepper, delivery: { mode: 'inline' } })], (ours) =>
    ours.request(email, '198.18.0.1'),
  );
  return { email, pepper };
}

async function besidePostgres(name, empty, full) {
  const [postgres, none, many] = await Contender.using(
    [['ours'], on(empty), on(full)],
    (...contenders) => interleave(contenders, PLAN),
  );
  return {
    PostgreSQL: { 'Flows/s': rateOf(postgres) },
    [name]: { 'Flows/s': rateOf(none), 'As a multiple of the row above': ratio(none, postgres) },
    [`${name} with ${formatted(STORED)} challenges and as many mailboxes`]: {
      'Flows/s': rateOf(many),
      'As a multiple of the row above': ratio(many, none),
    },
  };
}
