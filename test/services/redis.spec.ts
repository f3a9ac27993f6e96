import { randomUUID } from 'node:crypto';
import { ThrottlerStorageRedisService } from '@nest-lab/throttler-storage-redis';
import { from, tally } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { startSmtp } from '../support/smtp';
import { times } from '../support/waiting';

const REDIS_URL = process.env.TEST_REDIS_URL ?? 'redis://127.0.0.1:6379';

async function startTwo(options) {
  // A pepper of its own gives this run keys of its own, which expire within the hour.
  const shared = {
    smtp: await startSmtp(),
    database: await scratchDatabase(),
    redisUrl: REDIS_URL,
    options: { pepper: randomUUID(), ...options },
  };
  return [await startProcess(shared), await startProcess(shared)];
}

it("shares the guard's limit between two processes through Redis", async () => {
  const hosts = await startTwo({ throttle: { send: { windowSeconds: 3600 } } });
  const answers = await times(30, (index) => hosts[index % 2].request(`user${index}@example.com`));
  expect(tally(answers)).toEqual({ 202: 10, '429 rate_limited': 20 });
  const wait = Number(answers.find(({ status }) => status === 429).headers.get('retry-after'));
  expect(wait > 0 && wait <= 3600).toBe(true);
});

it("shares the app's budget of emails between two processes through Redis", async () => {
  const hosts = await startTwo({ throttle: { total: { limit: 7, windowSeconds: 3600 } } });
  const answers = await times(20, (index) =>
    hosts[index % 2].request(`user${index}@example.com`, from(index)),
  );
  expect(tally(answers)).toEqual({ 202: 7, '503 mail_unavailable': 13 });
});

it('keeps admitting its budget under steady demand, though the storage counts refused hits', async () => {
  const storage = new ThrottlerStorageRedisService(REDIS_URL);
  afterTest(() => storage.onModuleDestroy());
  const throttle = { storage, total: { limit: 20, windowSeconds: 60 } };
  const { service } = await startHost({ pepper: randomUUID(), throttle });
  const now = jest.spyOn(Date, 'now');
  afterTest(() => now.mockRestore());
  const admitted = [];
  for (let window = 0; window < 5; window++) {
    now.mockReturnValue(window * 60_000);
    const results = await Promise.allSettled(
      Array.from({ length: 25 }, (_, index) =>
        service.request({ email: `user${window}.${index}@example.com`, skipMail: true }),
      ),
    );
    admitted.push(results.filter(({ status }) => status === 'fulfilled').length);
  }
  expect(admitted).toEqual([20, 20, 20, 20, 20]);
});
