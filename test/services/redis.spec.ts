import { randomUUID } from 'node:crypto';
import { ThrottlerStorageRedisService } from '@nest-lab/throttler-storage-redis';
import { from, outcome, tally } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { startProcess } from '../support/process-host';
import { startProxy } from '../support/proxy';
import { startSmtp } from '../support/smtp';
import { eventually, times } from '../support/waiting';

const REDIS_URL = process.env.TEST_REDIS_URL ?? 'redis://127.0.0.1:6379';

function redisStorage(url = REDIS_URL) {
  const storage = new ThrottlerStorageRedisService(url);
  storage.redis.on('error', () => undefined);
  afterTest(() => storage.redis.disconnect());
  return storage;
}

async function startTwo(options) {
  // A pepper of its own gives this run keys of its own, which expire within the hour.
  const shared = {
    smtp: await startSmtp(),
    database: await scratchDatabase(),
    redisUrl: REDIS_URL,
    options: { pepper: randomUUID(), ...options },
    // The storage's windows follow the time of day, and a test must not cross from one to the next.
    env: {
      NODE_OPTIONS: `--require ${JSON.stringify(require.resolve('../support/frozen-date.js'))}`,
    },
  };
  return [await startProcess(shared), await startProcess(shared)];
}

it("shares the guard's limit between two processes through Redis", async () => {
  const hosts = await startTwo({ throttle: { send: { windowSeconds: 3600 } } });
  const answers = await times(30, (index) => hosts[index % 2].request(`user${index}@example.com`));
  expect(tally(answers)).toEqual({ 202: 10, '429 rate_limited': 20 });
  const wait = Number(answers.find(({ status }) => status === 429).headers.get('retry-after'));
  expect(wait).toBe(1800);
});

it("shares the app's budget of emails between two processes through Redis", async () => {
  const hosts = await startTwo({ throttle: { total: { limit: 7, windowSeconds: 3600 } } });
  const answers = await times(20, (index) =>
    hosts[index % 2].request(`user${index}@example.com`, from(index)),
  );
  expect(tally(answers)).toEqual({ 202: 7, '503 mail_unavailable': 13 });
});

it('keeps admitting its budget under steady demand, though the storage counts refused hits', async () => {
  const throttle = { storage: redisStorage(), total: { limit: 20, windowSeconds: 60 } };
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

it.each(['down', 'silent'])('fails the check while throttle.storage is %s', async (state) => {
  const proxy = await startProxy(REDIS_URL);
  const throttle = { storage: redisStorage(proxy.url), send: { limit: 1 } };
  const host = await startHost({ pepper: randomUUID(), throttle });
  const passes = async () =>
    expect(await host.service.check()).toMatchObject({ ok: true, throttle: { ok: true } });
  await passes();
  await passes();
  expect(outcome(await host.request())).toBe('202');

  proxy.become(state);
  expect(await host.service.check()).toEqual({
    ok: false,
    database: { ok: true },
    mail: { ok: true },
    throttle: { ok: false, problem: expect.stringMatching(/throttle.storage.*server is up/) },
  });
  proxy.become('up');
  await eventually(passes);
});
