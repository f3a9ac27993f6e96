import { copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './commands';
import { afterTest } from './disposal';
import { startProcess } from './process-host';

/** The commit of each release: 1 is version 0.1, and so on. Redis came with 3. */
const COMMITS = { 1: 'd3bf2af', 2: '61f6283', 3: '3fd0eaf', 4: 'b157f48' };

/** Starts an earlier release, from the repository's history, as a process of its own. */
export async function startRelease(release, config) {
  // Inside node_modules, where it finds the same packages and no tool of ours finds it.
  const cache = join(ROOT, 'node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'release-'));
  afterTest(() => rmSync(folder, { recursive: true }));
  const archive = join(folder, 'tree.tar');
  await run('git', ['archive', '--output', archive, COMMITS[release], 'src', 'test/support']);
  await run('tar', ['-xf', archive], { cwd: folder });
  const main = join(folder, 'test/support/release-main.ts');
  copyFileSync(join(__dirname, 'release-main.ts'), main);
  return startProcess({ ...config, main });
}
