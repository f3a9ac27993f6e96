import { afterTest } from './disposal';

/** Stops `Date.now`, by which the module tells that a connection is idle, until the test moves it. */
export function stopTimeOfDay() {
  let now = Date.now();
  const spy = jest.spyOn(Date, 'now').mockImplementation(() => now);
  afterTest(() => spy.mockRestore());
  return { advance: (seconds) => (now += seconds * 1000) };
}
