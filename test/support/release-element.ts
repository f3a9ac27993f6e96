import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { run } from './commands';

/** An earlier release's element as one script, built from the repository's history. */
export async function buildElementAt(commit) {
  const folder = mkdtempSync(join(tmpdir(), 'element-'));
  try {
    const archive = join(folder, 'tree.tar');
    await run('git', ['archive', '--output', archive, commit, 'src', 'browser']);
    await run('tar', ['-xf', archive], { cwd: folder });
    const { outputFiles } = await build({
      entryPoints: [join(folder, 'browser/src/element/index.ts')],
      bundle: true,
      format: 'esm',
      target: 'es2022',
      loader: { '.css': 'text' },
      define: { IS_SERVED: 'false' },
      write: false,
    });
    return outputFiles[0].text;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
