import { DAY, HOUR, MINUTE, SECOND, secondsUntil } from './time';

it('counts in milliseconds', () => {
  expect([SECOND, MINUTE, HOUR, DAY]).toEqual([1000, 60_000, 3_600_000, 86_400_000]);
});

it.each([
  [4000, 0],
  [5000, 0],
  [5001, 1],
  [6000, 1],
  [6001, 2],
  [-Infinity, 0],
])('rounds the wait from 5000 to %d up to %i seconds', (timestamp, seconds) => {
  expect(secondsUntil(timestamp, 5000)).toBe(seconds);
});
