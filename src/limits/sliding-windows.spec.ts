import { SlidingWindows } from './sliding-windows';

afterEach(() => jest.useRealTimers());

it('slides its window, and names a wait that refused hits do not lengthen', () => {
  jest.useFakeTimers();
  const windows = new SlidingWindows();
  const waits = [];
  for (const seconds of [0, 20, 0, 39, 1, 0]) {
    jest.advanceTimersByTime(seconds * 1000);
    waits.push(windows.countHit('ann', 60_000, 2));
  }
  expect(waits).toEqual([0, 0, 40, 1, 0, 20]);
});

it('stays bounded under a flood of new clients, and still knows one that keeps coming', () => {
  const windows = new SlidingWindows();
  const admitted = [];
  for (let client = 0; client < 200_000; client++) {
    windows.countHit(`client ${client}`, 600_000, 1);
    if (client % 10_000 === 0 && windows.countHit('ann', 600_000, 1) === 0) {
      admitted.push(client);
    }
  }
  expect(admitted).toEqual([0]);
  expect(windows.young.size + windows.old.size).toBeLessThanOrEqual(50_000);
});
