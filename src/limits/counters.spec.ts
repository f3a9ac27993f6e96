import { ThrottlerStorageService } from '@nestjs/throttler';
import { Keyring } from '../rules/keyring';
import { Counters } from './counters';

beforeEach(() => void jest.useFakeTimers({ now: 0 }));
afterEach(() => void jest.useRealTimers());

it.each([
  ['our memory', () => undefined],
  ["the throttler's own storage", () => new ThrottlerStorageService()],
])('admits 20 of a steady 25 in every window with %s', async (_, newStorage) => {
  const counters = new Counters(
    {
      throttle: { storage: newStorage() },
      keyring: new Keyring(['a']),
    },
    {},
  );
  const admitted = [0, 0, 0, 0, 0];
  for (let hit = 0; hit < 125; hit++) {
    const wait = await counters.hit([{ counter: 'total', who: '', limit: 20, windowSeconds: 25 }]);
    if (wait === 0) admitted[Math.floor(hit / 25)]++;
    expect([0, 25 - (hit % 25)]).toContain(wait);
    jest.advanceTimersByTime(1000);
  }
  expect(admitted).toEqual([20, 20, 20, 20, 20]);
});
