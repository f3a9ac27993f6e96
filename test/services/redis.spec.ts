import { randomUUID } from 'node:crypto';
import { from, tally } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { startProcess } from '../support/process-host';
import { startSmtp } from '../support/smtp';
import { times } from '../support/waiting';

async function startTwo(options) {
  // A pepper of its own gives this run keys of its own, and they expire within the minute.
  const shared = {
    smtp: await startSmtp(),
    database: await scratchDatabase(),
    redisUrl: process.env.TEST_REDIS_URL ?? 'redis://127.0.0.1:6379',
    options: { pepper: randomUUID(), ...options },
  };
  return [await startProcess(shared), await startProcess(shared)];
}

it("shares the guard's limit between two processes through Redis", async () => {
  const hosts = await startTwo();
  const answers = await times(30, (index) => hosts[index % 2].request(`user${index}@example.com`));
  expect(tally(answers)).toEqual({ 202: 10, '429 rate_limited': 20 });
  const wait = Number(answers.find(({ status }) => status === 429).headers.get('retry-after'));
  expect(wait > 0 && wait <= 60).toBe(true);
});

it("shares the app's budget of mails between two processes through Redis", async () => {
  const hosts = await startTwo({ throttle: { total: { limit: 7, windowSeconds: 60 } } });
  const answers = await times(20, (index) =>
    hosts[index % 2].request(`user${index}@example.com`, from(index)),
  );
  expect(tally(answers)).toEqual({ 202: 7, '503 mail_unavailable': 13 });
});
