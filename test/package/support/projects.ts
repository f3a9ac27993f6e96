import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ANN } from '../../support/api';
import { run } from '../../support/commands';
import { scratchDatabase, scratchFolder } from '../../support/databases';
import { startSmtp } from '../../support/smtp';

jest.setTimeout(420_000);

export const { SERVER_TARBALL, BROWSER_TARBALL } = process.env;

export const nest = (version) => ({
  '@nestjs/common': version,
  '@nestjs/core': version,
  '@nestjs/platform-express': version,
});

export function write(cwd, name, content) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), typeof content === 'string' ? content : JSON.stringify(content));
}

export const bin = (cwd, name, args = [], env = {}) =>
  run(join(cwd, 'node_modules/.bin', name), args, { cwd, env });

const RUN_BY_NPX = { pnpm: 'pnpm@10', yarn: 'yarn@1' };

/** Installs `packages`, or else what the project lists. Under npm, a peer range that does not fit fails. */
export async function install(cwd, manager = 'npm', ...packages) {
  // With that flag, Yarn picks a version from its cache in place of the newest.
  const args = manager === 'yarn' ? packages : ['--prefer-offline', ...packages];
  if (manager === 'npm') {
    return run('npm', ['install', '--strict-peer-deps', '--no-audit', ...args], { cwd });
  }
  const command = [RUN_BY_NPX[manager], packages.length > 0 ? 'add' : 'install', ...args];
  // Yarn has a default registry of its own.
  const registry = await run('npm', ['config', 'get', 'registry', '--silent'], { cwd });
  const env = { YARN_REGISTRY: registry.trim() };
  return run('npx', ['--yes', '--prefer-offline', ...command], { cwd, env });
}

/** Makes a project outside the checkout. */
export async function newProject(dependencies, { manager, npmrc = '', ...fields } = {}) {
  const cwd = scratchFolder();
  write(cwd, 'package.json', { private: true, ...fields, dependencies });
  write(cwd, '.npmrc', `fund=false\n${npmrc}\n`);
  await install(cwd, manager);
  return cwd;
}

/** Returns the path of that version's program. */
export const installNode = async (version) =>
  join(await newProject({ node: version }), 'node_modules/node/bin/node');

/** The version of each package that the project's own code would load. */
export function versionsIn(cwd) {
  const root = join(cwd, 'node_modules');
  const names = readdirSync(root)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) =>
      name.startsWith('@')
        ? readdirSync(join(root, name)).map((inner) => `${name}/${inner}`)
        : name,
    );
  return Object.fromEntries(
    names.map((name) => [
      name,
      JSON.parse(readFileSync(join(root, name, 'package.json'), 'utf8')).version,
    ]),
  );
}

/** Copies `flow.ts` and one of the entry points of test/package/host into the project, and compiles them. */
export async function compileHost(cwd, entry, module = 'commonjs') {
  for (const [from, to] of [
    ['flow', 'flow'],
    [entry, 'main'],
  ]) {
    cpSync(join(__dirname, `../host/${from}.ts`), join(cwd, `src/${to}.ts`));
  }
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true };
  const compilerOptions = {
    module,
    target: 'es2022',
    strict: true,
    skipLibCheck: true,
    esModuleInterop: true,
    types: ['node'],
    rootDir: 'src',
    outDir: 'dist',
    ...decorators,
  };
  write(cwd, 'tsconfig.json', { compilerOptions, include: ['src'] });
  await bin(cwd, 'tsc');
}

/** Runs a compiled host against real servers. Its process must end by itself. */
export async function expectSignUp(
  cwd,
  { node = process.execPath, script = 'dist/main.js', url } = {},
) {
  const smtp = await startSmtp();
  const env = { SMTP_URL: smtp.url, DATABASE_URL: url ?? (await scratchDatabase()).url };
  const output = await run(node, [script], { cwd, env, input: smtp.nextCode(ANN, 60_000) });
  expect(output).toContain(`${ANN} signed up`);
  return output;
}
