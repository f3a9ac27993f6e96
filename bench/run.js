import { cpus, totalmem } from 'node:os';
import { chosen } from './lib/arguments.js';
import { inProcess, lone, throughSmtp } from './scenarios/compare.js';
import { behindAFlood } from './scenarios/flood.js';
import { plans } from './scenarios/plans.js';
import { redis } from './scenarios/redis.js';
import { purgeUnderLoad, refusedByGuard, soak, tableSize } from './scenarios/scale.js';

const SCENARIOS = {
  compare: inProcess,
  lone,
  smtp: throughSmtp,
  flood: behindAFlood,
  redis,
  size: tableSize,
  plans,
  purge: purgeUnderLoad,
  soak,
  guard: refusedByGuard,
};

if (!chosen.every((name) => Object.hasOwn(SCENARIOS, name))) {
  throw new Error(`The scenarios are: ${Object.keys(SCENARIOS).join(', ')}.`);
}

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
);
for (const name of chosen.length > 0 ? chosen : Object.keys(SCENARIOS)) {
  console.log(`\n## ${name}`);
  await SCENARIOS[name]();
}
