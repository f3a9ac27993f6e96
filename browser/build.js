// Builds dist/ with the tools of the repository's root, so this folder needs no install of its own.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build, transform } from 'esbuild';

const here = import.meta.dirname;
const types = join(here, 'dist/types');
// The module serves only names with this prefix, so that it shadows no route of the app.
const CHUNK_PREFIX = 'chunks/email-verification-';
rmSync(join(here, 'dist'), { recursive: true, force: true });

// The element takes its styles as a string, which the bundler would not minify.
const minifyStyles = {
  name: 'minify-styles',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { code } = await transform(readFileSync(path, 'utf8'), { loader: 'css', minify: true });
      return { contents: code, loader: 'text' };
    }),
};
const options = {
  absWorkingDir: here,
  plugins: [minifyStyles],
  outdir: 'dist',
  chunkNames: `${CHUNK_PREFIX}[name]-[hash]`,
  external: ['react'],
  bundle: true,
  splitting: true,
  minify: true,
  charset: 'utf8',
  format: 'esm',
  target: 'es2022',
};
await build({
  ...options,
  entryPoints: { index: 'src/index.ts', 'react-hook': 'src/react/hook.ts' },
});
// These import the built files and copy none. So an app has the element once, and not at all
// if it uses only the hook.
const BUILT_FILES = {
  './react/component': './react-component.js',
  './react/hook': './react-hook.js',
  '../element/index': './element.js',
};
const importBuiltFiles = {
  name: 'import-built-files',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ path }) =>
      path in BUILT_FILES ? { path: BUILT_FILES[path], external: true } : undefined,
    ),
};
await build({
  ...options,
  plugins: [importBuiltFiles],
  entryPoints: { react: 'src/react.ts', 'react-component': 'src/react/component.ts' },
  // Lets a server component of Next.js render the component.
  banner: { js: "'use client';" },
});
await buildElement('element', { isServed: false });
// What the module serves as element.js.
await buildElement('served', { isServed: true });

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
    readFileSync(file, 'utf8').replace(/(from |import |import\()(['"])(\.[^'"]*)\2/g, "$1'$3.js'"),
  );
}

/** Builds the element by itself, so that a page needs one request for it, and one more for its language. */
async function buildElement(name, { isServed }) {
  await build({
    ...options,
    entryPoints: { [name]: 'src/element/index.ts' },
    define: { IS_SERVED: String(isServed) },
    // Its only chunks are the languages. The script names them all, and one hash compresses better than 29.
    chunkNames: `${CHUNK_PREFIX}${hashOfLanguages()}-[name]`,
  });
}

function hashOfLanguages() {
  const folder = join(here, 'src/element/locales');
  const hash = createHash('sha256');
  for (const file of readdirSync(folder).toSorted()) hash.update(readFileSync(join(folder, file)));
  return hash.digest('hex').slice(0, 8);
}
