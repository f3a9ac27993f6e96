import { Contender } from '../lib/contender.js';
import { interleave } from '../lib/load.js';
import { ratio, summary } from '../lib/report.js';

async function compare(smtp, plan) {
  const users = plan.warmUp + plan.rounds * plan.flows;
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

export const inProcess = () => compare(false, { warmUp: 3000, rounds: 7, flows: 3000 });

export const throughSmtp = () => compare(true, { warmUp: 1000, rounds: 7, flows: 1000 });
