import { cpus, totalmem } from 'node:os';
import { chosen } from './lib/arguments.js';
import { besideACommit } from './scenarios/commit.js';
import { inProcess, throughSmtp } from './scenarios/compare.js';
import { behindAFlood } from './scenarios/flood.js';
import { boot, idle } from './scenarios/footprint.js';
import { installSize } from './scenarios/install.js';
import { plans } from './scenarios/plans.js';
import { cpuProfile } from './scenarios/profile.js';
import { fullTables, purgeUnderLoad, refusedByGuard, rowSize, soak } from './scenarios/scale.js';
import { mongodb, redis } from './scenarios/stores.js';

// These give the figures of docs/performance.md, in its order.
const BY_DEFAULT = {
  install: installSize,
  boot,
  idle,
  compare: inProcess,
  smtp: throughSmtp,
  commit: besideACommit,
  redis,
  mongodb,
  flood: behindAFlood,
  size: rowSize,
};
const BY_NAME = {
  profile: cpuProfile,
  full: fullTables,
  plans,
  purge: purgeUnderLoad,
  soak,
  guard: refusedByGuard,
};
const SCENARIOS = { ...BY_DEFAULT, ...BY_NAME };

if (!chosen.every((name) => Object.hasOwn(SCENARIOS, name))) {
  throw new Error(`The scenarios are: ${Object.keys(SCENARIOS).join(', ')}.`);
}

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
);
for (const name of chosen.length > 0 ? chosen : Object.keys(BY_DEFAULT)) {
  console.log(`\n## ${name}\n`);
  const startedAt = performance.now();
  await SCENARIOS[name]();
  console.log(`(${name} took ${Math.round((performance.now() - startedAt) / 1000)} s)`);
}
