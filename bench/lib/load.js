import { scaled } from './arguments.js';

const AT_ONCE = 32;
export const MAX_FLOWS_A_ROUND = 8000;
const ROUND_LIMIT_MS = 600_000;

/** Runs `count` flows, `atOnce` at a time, or fewer if `until` says so first. A failed or stuck flow rejects. */
export async function runFlows(contender, count, { until = () => false, atOnce = AT_ONCE } = {}) {
  const before = await contender.ask('stats');
  const latencies = [];
  let started = 0;
  const worker = async () => {
    while (started++ < count && !until()) {
      const startedAt = performance.now();
      await contender.flow();
      latencies.push(performance.now() - startedAt);
    }
  };

  const startedAt = performance.now();
  let timer;
  await Promise.race([
    Promise.all(Array.from({ length: atOnce }, worker)),
    new Promise(
      (_, reject) => (timer = setTimeout(reject, ROUND_LIMIT_MS, new Error('A flow is stuck.'))),
    ),
  ]).finally(() => {
    clearTimeout(timer);
    started = count;
  });
  const seconds = (performance.now() - startedAt) / 1000;

  const after = await contender.ask('stats');
  return {
    rate: latencies.length / seconds,
    latencies,
    statements: (after.statements - before.statements) / latencies.length,
    peakRssMb: after.peakRssMb,
  };
}

/**
 * Warms each contender up with a number of flows, then runs rounds of equal time in a rotating order.
 * Gives each one's rounds.
 */
export async function interleave(contenders, { warmUp, rounds, seconds, atOnce }) {
  for (const contender of contenders) await runFlows(contender, scaled(warmUp));
  const results = contenders.map(() => []);
  for (let round = 0; round < scaled(rounds); round++) {
    for (let turn = 0; turn < contenders.length; turn++) {
      const index = (round + turn) % contenders.length;
      const endsAt = performance.now() + seconds * 1000;
      const until = () => performance.now() > endsAt;
      results[index].push(await runFlows(contenders[index], MAX_FLOWS_A_ROUND, { until, atOnce }));
    }
  }
  return results;
}
