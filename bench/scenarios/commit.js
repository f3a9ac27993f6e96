import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { commit } from '../lib/arguments.js';
import { Contender } from '../lib/contender.js';
import { ROOT, runIn, usingFolder } from '../lib/folders.js';
import { interleave } from '../lib/load.js';
import { measure, rateOf, ratio, statementsOf } from '../lib/report.js';

// More rounds than elsewhere, since the difference to find is a few percent.
const PLAN = { warmUp: 2000, rounds: 12, seconds: 1 };

/** Builds the commit with today's dependencies, so that only our code differs. Gives its entry point. */
function buildIn(folder) {
  runIn(ROOT, 'git', 'archive', '--output', join(folder, 'commit.tar'), commit);
  runIn(folder, 'tar', '-xf', 'commit.tar');
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  runIn(folder, 'npm', 'run', 'build');
  return pathToFileURL(join(folder, 'dist/index.js')).href;
}

const figuresOf = (rounds, ours) => ({
  'Flows/s': rateOf(rounds),
  'Ours, as a multiple of this': ratio(ours, rounds),
  'Statements a flow': statementsOf(rounds),
});

/** The working tree, `--commit` and the floor, taking turns on PostgreSQL. */
export const besideACommit = () =>
  usingFolder((folder) => {
    const servers = [['ours'], ['ours', { build: buildIn(folder) }], ['floor']];
    return measure(async () => {
      const [ours, earlier, floor] = await Contender.using(servers, (...contenders) =>
        interleave(contenders, PLAN),
      );
      return {
        Ours: figuresOf(ours, ours),
        [`Commit \`${commit}\``]: figuresOf(earlier, ours),
        Floor: figuresOf(floor, ours),
      };
    });
  });
