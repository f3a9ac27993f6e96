import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { interleave, MAX_FLOWS_A_ROUND } from '../lib/load.js';
import { measure, median, rateOf, ratio } from '../lib/report.js';

/** Measures the three servers. `figuresOf` gets one server's rounds, and ours. */
function compare({ smtp, ...plan }, figuresOf) {
  const users = scaled(plan.warmUp) + scaled(plan.rounds) * MAX_FLOWS_A_ROUND;
  const specs = [
    ['ours', { smtp }],
    ['peer', { smtp, users }],
    ['floor', { smtp }],
  ];
  return measure(async () => {
    const [ours, peer, floor] = await Contender.using(specs, (...contenders) =>
      interleave(contenders, plan),
    );
    return {
      ours: figuresOf(ours, ours),
      'better-auth': figuresOf(peer, ours),
      floor: figuresOf(floor, ours),
    };
  });
}

const throughput = (rounds, ours) => ({
  'flows/s': rateOf(rounds),
  'ours / this': ratio(ours, rounds),
});
const statementsOf = (rounds) => median(rounds.map(({ statements }) => statements));

export const inProcess = () =>
  compare({ warmUp: 2000, rounds: 7, seconds: 3 }, (rounds, ours) => ({
    ...throughput(rounds, ours),
    'statements a flow': statementsOf(rounds),
    'peak MB': rounds.at(-1).peakRssMb,
  }));

export const throughSmtp = () =>
  compare({ smtp: true, warmUp: 500, rounds: 5, seconds: 2 }, throughput);

export const lone = () =>
  compare({ warmUp: 500, rounds: 3, seconds: 1.5, atOnce: 1 }, (rounds) => ({
    'median ms': median(rounds.flatMap(({ latencies }) => latencies)),
    'statements a flow': statementsOf(rounds),
  }));
