import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scaled } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { ROOT } from '../lib/folders.js';
import { runFlows } from '../lib/load.js';
import { formatted, printTable } from '../lib/report.js';

const FILE = 'ours.cpuprofile';
const LISTED = 25;

/** Saves a CPU profile of our server on PostgreSQL, once it is warm, and lists its busiest functions. */
export const cpuProfile = () =>
  Contender.using([['ours']], async (ours) => {
    await runFlows(ours, scaled(3000));
    await ours.ask('startProfile');
    await runFlows(ours, scaled(8000));
    const profile = await ours.ask('stopProfile');
    writeFileSync(join(ROOT, FILE), JSON.stringify(profile));
    printTable(busiest(profile), 'Function');
    console.log(`Chrome's DevTools can open ${FILE}.`);
  });

function busiest({ nodes, samples }) {
  const hits = new Map();
  for (const { callFrame, hitCount } of nodes) {
    const file = callFrame.url.replace(/.*\/node_modules\/|.*\/(?=dist\/|bench\/)/, '');
    const place = file && ` ${file}:${callFrame.lineNumber + 1}`;
    const name = (callFrame.functionName || '(anonymous)') + place;
    hits.set(name, (hits.get(name) ?? 0) + hitCount);
  }
  return Object.fromEntries(
    [...hits]
      .sort(([, a], [, b]) => b - a)
      .slice(0, LISTED)
      .map(([name, count]) => [
        name,
        { 'Self time, %': formatted((100 * count) / samples.length, 1) },
      ]),
  );
}
