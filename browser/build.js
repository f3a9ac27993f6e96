// Builds dist/ with the tools of the repository's root, so this folder needs no install of its own.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build, transform } from 'esbuild';

const here = import.meta.dirname;
const types = join(here, 'dist/types');
rmSync(join(here, 'dist'), { recursive: true, force: true });

// The styles are a string to the bundler, which would leave their white space in.
const minifyStyles = {
  name: 'minify-styles',
  setup: ({ onLoad }) =>
    onLoad({ filter: /styles\.ts$/ }, async ({ path }) => {
      const [, css] = /STYLES = `([^`]*)`/.exec(readFileSync(path, 'utf8'));
      const { code } = await transform(css, { loader: 'css', minify: true });
      return { contents: `export const STYLES = ${JSON.stringify(code)};` };
    }),
};
const options = {
  absWorkingDir: here,
  plugins: [minifyStyles],
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  external: ['react'],
  bundle: true,
  splitting: true,
  minify: true,
  charset: 'utf8',
  format: 'esm',
  target: 'es2022',
};
await build({ ...options, entryPoints: { index: 'src/index.ts', react: 'src/react.ts' } });
// By itself, so that a page needs one request for it, and one more for its language.
await build({ ...options, entryPoints: { element: 'src/element/index.ts' } });

// What the module serves as element.js. Only there does the script's URL say where the routes are.
const element = readFileSync(join(here, 'dist/element.js'), 'utf8');
const [before, after, ...more] = element.split('"/email-verification"');
if (after === undefined || more.length > 0) throw new Error('Expected one default base URL.');
// On the page's own origin it is a path, as pages write `base-url`, since storage keys contain it.
const folder = `new URL(".",import.meta.url).href.replace(globalThis.origin+"/","/").slice(0,-1)`;
writeFileSync(join(here, 'dist/served.js'), before + folder + after);

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--project', here, '--emitDeclarationOnly'], {
  stdio: 'inherit',
});
// The shared source is CommonJS and names no extensions, which the types of an ES module need.
for (const name of readdirSync(types, { recursive: true }).filter((file) =>
  file.endsWith('.d.ts'),
)) {
  const file = join(types, name);
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(/(from |import\()(['"])(\.[^'"]*)\2/g, "$1'$3.js'"),
  );
}
