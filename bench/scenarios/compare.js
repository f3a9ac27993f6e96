import { Contender } from '../lib/contender.js';
import { interleave, MAX_FLOWS_A_ROUND } from '../lib/load.js';
import { ratio, summary } from '../lib/report.js';

async function compare(smtp, plan) {
  const users = plan.warmUp + plan.rounds * MAX_FLOWS_A_ROUND;
  const specs = [
    ['ours', { smtp }],
    ['peer', { smtp, users }],
    ['floor', { smtp }],
  ];
  const [ours, peer, floor] = await Contender.using(specs, (...contenders) =>
    interleave(contenders, plan),
  );
  console.table({ ours: summary(ours), 'better-auth': summary(peer), floor: summary(floor) });
  console.log(`ours / better-auth: ${ratio(ours, peer)}\nours / floor: ${ratio(ours, floor)}`);
}

export const inProcess = () => compare(false, { warmUp: 2000, rounds: 7, seconds: 3 });

export const throughSmtp = () => compare(true, { warmUp: 500, rounds: 5, seconds: 2 });

export const lone = () => compare(false, { warmUp: 500, rounds: 3, seconds: 1.5, atOnce: 1 });
