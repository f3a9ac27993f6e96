/** A `clock` option that stands still until the test moves it. */
export function testClock() {
  let now = Date.UTC(2030, 0, 1);
  return Object.assign(() => now, { advance: (seconds) => (now += Math.round(seconds * 1000)) });
}
