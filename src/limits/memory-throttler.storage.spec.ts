import { MemoryThrottlerStorage } from './memory-throttler.storage';

afterEach(() => jest.useRealTimers());

it('slides its window, and names a wait that refused hits do not lengthen', async () => {
  jest.useFakeTimers();
  const storage = new MemoryThrottlerStorage();
  const waits = [];
  for (const seconds of [0, 20, 0, 39, 1, 0]) {
    jest.advanceTimersByTime(seconds * 1000);
    waits.push((await storage.increment('ann', 60_000, 2)).timeToBlockExpire);
  }
  expect(waits).toEqual([0, 0, 40, 1, 0, 20]);
});

it('stays bounded under a flood of new clients, and still knows one that keeps coming', async () => {
  const storage = new MemoryThrottlerStorage();
  const admitted = [];
  for (let client = 0; client < 200_000; client++) {
    void storage.increment(`client ${client}`, 600_000, 1);
    if (client % 10_000 === 0 && !(await storage.increment('ann', 600_000, 1)).isBlocked) {
      admitted.push(client);
    }
  }
  expect(admitted).toEqual([0]);
  expect(storage.young.size + storage.old.size).toBeLessThanOrEqual(50_000);
});
