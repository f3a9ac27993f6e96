import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { interleave, MAX_FLOWS_A_ROUND } from '../lib/load.js';
import { measure, median, printRuns, rateOf, ratio, repeat, statementsOf } from '../lib/report.js';

const BUSY = { warmUp: 2000, rounds: 6, seconds: 1.5 };
// This follows BUSY in the same processes, which are warm by then.
const LONE = { warmUp: 0, rounds: 3, seconds: 0.5, atOnce: 1 };
const SMTP = { warmUp: 500, rounds: 3, seconds: 2 };

/** Starts the three servers, and runs each plan on them. Gives the rounds by plan and then by server. */
function runPlans(plans, { smtp } = {}) {
  const users = plans.reduce(
    (sum, { warmUp, rounds }) => sum + scaled(warmUp) + scaled(rounds) * MAX_FLOWS_A_ROUND,
    0,
  );
  const servers = [
    ['ours', { smtp }],
    ['peer', { smtp, users }],
    ['floor', { smtp }],
  ];
  return Contender.using(servers, async (...contenders) => {
    const results = [];
    for (const plan of plans) results.push(await interleave(contenders, plan));
    return results;
  });
}

/** `figuresOf` gets one server's rounds, and ours. */
const tableOf = ([ours, peer, floor], figuresOf) => ({
  Ours: figuresOf(ours, ours),
  'better-auth': figuresOf(peer, ours),
  Floor: figuresOf(floor, ours),
});

const throughput = (rounds, ours) => ({
  'Flows/s': rateOf(rounds),
  'Ours, as a multiple of this': ratio(ours, rounds),
});

const busyFigures = (rounds, ours) => ({
  ...throughput(rounds, ours),
  'Statements a flow': statementsOf(rounds),
  'Peak memory, MB': rounds.at(-1).peakRssMb,
});

const loneFigures = (rounds) => ({
  'Latency, ms': median(rounds.flatMap(({ latencies }) => latencies)),
  'Statements a flow': Math.round(statementsOf(rounds)),
});

export async function inProcess() {
  const results = await repeat(() => runPlans([BUSY, LONE]));
  printRuns(
    results.map(([busy]) => tableOf(busy, busyFigures)),
    '32 at once',
  );
  printRuns(
    results.map(([, lone]) => tableOf(lone, loneFigures)),
    'One at a time',
  );
}

export const throughSmtp = () =>
  measure(async () => {
    const [rounds] = await runPlans([SMTP], { smtp: true });
    return tableOf(rounds, throughput);
  }, 'Through SMTP');
