import { setTimeout as sleep } from 'node:timers/promises';

/** Repeats `check` until it stops throwing: for work that another process or a socket finishes. */
export async function eventually(check, timeoutMs = 15_000) {
  const giveUpAt = performance.now() + timeoutMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > giveUpAt) throw error;
      await sleep(15);
    }
  }
}

/** A promise that the test settles. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

export const times = (count, make) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));
