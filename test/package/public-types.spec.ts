import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { ROOT, run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { publicDeclarations } from './support/declarations';
import { write } from './support/projects';

/** Each entry point of both packages, with its built declarations. */
const ENTRIES = Object.fromEntries(
  [ROOT, join(ROOT, 'browser')].flatMap((folder) => {
    const { name, exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return Object.entries(exports)
      .filter(([, { types }]) => types)
      .map(([path, { types }]) => [name + path.slice(1), join(folder, types)]);
  }),
);

// Where each entry point's source was, in the releases that had it.
const SOURCES = {
  'nestjs-email-verification': 'src/index.ts',
  'nestjs-email-verification/client': 'src/client/index.ts',
  'nestjs-email-verification-browser': 'browser/src/index.ts',
  'nestjs-email-verification-browser/element': 'browser/src/element/index.ts',
  'nestjs-email-verification-browser/react': 'browser/src/react.ts',
};

// A change here is a change of the public API. If it only adds, update the snapshot with `-u`.
it.each(Object.keys(ENTRIES))('%s has the types of its snapshot', (name) => {
  expect(publicDeclarations(ENTRIES[name])).toMatchSnapshot();
});

it.each([
  // Only the module makes these. Their `id` came in 0.2, whose programs rely on its being there.
  ['0.1', 'd3bf2af', ['EmailVerificationEvent', 'MailContext', 'VerificationMail']],
  ['0.2', '61f6283', []],
  ['0.3', '3fd0eaf', []],
  ['0.4', 'b157f48', []],
])('compiles the example, the samples and the values of %s', async (_, commit, skipped) => {
  const folder = await checkOut(commit);
  const files = readdirSync(folder, { recursive: true }).map(String);
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));

  const samples = files
    .filter((file) => /^(README|docs\/.*)\.md$/.test(file))
    .flatMap((page) =>
      [...readFileSync(join(folder, page), 'utf8').matchAll(/^```ts\n([^]*?)^```/gm)].map(
        ([, code], index) => [pathOfSample(page, code, index), code],
      ),
    );
  const values = Object.entries(SOURCES)
    .filter(([, source]) => files.includes(source))
    .map(([name, source], index) => [
      `values-${index}.ts`,
      valuesOf(folder, source, name, skipped),
    ]);
  for (const [file, code] of [...samples, ...values]) write(folder, file, code);

  const roots = [
    ...files.filter((file) => /^example\/.*\.ts$/.test(file)),
    ...[...samples, ...values].map(([file]) => file),
  ].map((file) => join(folder, file));
  expect(samples.length).toBeGreaterThan(5);
  expect(values.join()).toContain('Released.EmailVerificationOptions');
  expect(errorsIn(roots)).toBe('');
});

/** Where a sample finds the files that it imports. Those of the accounts page name their own path. */
function pathOfSample(page, code, index) {
  const ownPath = page === 'docs/accounts.md' && /^\/\/ (src\/\S+)/.exec(code)?.[1];
  if (ownPath) return `accounts-app/${ownPath}`;
  const folder = code.includes("from '../") ? 'example/accounts/variants' : 'test/support/recipes';
  return `${folder}/${basename(page)}.${index}.ts`;
}

async function checkOut(commit) {
  const folder = join(scratchFolder(), 'release');
  mkdirSync(folder);
  await run('git', ['archive', '--output', `${folder}.tar`, commit]);
  await run('tar', ['-xf', `${folder}.tar`], { cwd: folder });
  return folder;
}

/**
 * A program that uses a value of each of the release's types, such as a mock or a translation, as
 * today's type of that name. It fails when a type gains a required member.
 */
function valuesOf(folder, source, name, skipped) {
  const lists = readFileSync(join(folder, source), 'utf8').matchAll(
    /^export (type )?\{([^}]+)\}/gm,
  );
  const types = [...lists]
    .flatMap(([, isType, names]) =>
      [...names.matchAll(/(type )?(?:\w+ as )?(\w+)/g)]
        .filter(([, hasKeyword]) => isType || hasKeyword)
        .map((match) => match[2]),
    )
    .filter((type) => !skipped.includes(type));
  return [
    `import type * as Released from './${source.slice(0, -3)}';`,
    `import type * as Today from '${name}';`,
    ...types.map(
      (type) => `export const a${type} = (value: Released.${type}): Today.${type} => value;`,
    ),
  ].join('\n');
}

function errorsIn(roots) {
  const options = {
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    useDefineForClassFields: false,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
    paths: Object.fromEntries(Object.entries(ENTRIES).map(([name, types]) => [name, [types]])),
  };
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram(roots, options, host);
  const errors = roots.flatMap((root) =>
    program.getSemanticDiagnostics(program.getSourceFile(root)),
  );
  return ts.formatDiagnostics(errors, host);
}
