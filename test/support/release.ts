import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './commands';
import { afterTest } from './disposal';
import { startProcess } from './process-host';

const FORMAT_1 = 'd3bf2af';

/** Starts the release that wrote format 1, from the repository's history, as a process of its own. */
export async function startFormat1(config) {
  // Inside node_modules, where it finds the same packages and no tool of ours finds it.
  const cache = join(ROOT, 'node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'format-1-'));
  afterTest(() => rmSync(folder, { recursive: true }));
  await run('git', [
    'archive',
    '--output',
    join(folder, 'tree.tar'),
    FORMAT_1,
    'src',
    'test/support',
  ]);
  await run('tar', ['-xf', 'tree.tar'], { cwd: folder });
  return startProcess({ ...config, main: join(folder, 'test/support/process-main.ts') });
}
