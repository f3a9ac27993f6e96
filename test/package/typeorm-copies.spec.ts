import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dependencies, peerDependencies } from '../../package.json';
import { run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { readPage } from '../support/markdown';
import {
  compileHost,
  expectSignUp,
  install,
  nest,
  newProject,
  SERVER_TARBALL,
  versionsIn,
  write,
} from './support/projects';

const APP = { ...nest('11'), 'reflect-metadata': '0.2', rxjs: '7' };
const TOOLS = { typescript: '5', '@types/node': '20', pg: '8' };
const TYPEORM = ['typeorm@0.3', '@nestjs/typeorm@11'];

/** Whether the module loads the same files of TypeORM as the app does. */
async function sharesTypeOrm(cwd) {
  const ours = `require('module').createRequire(require.resolve('nestjs-email-verification'))`;
  const test = `${ours}.resolve('typeorm') === require.resolve('typeorm')`;
  return JSON.parse(await run(process.execPath, ['-p', test], { cwd }));
}

it('allows the same versions of TypeORM as a dependency and as a peer', () => {
  expect(dependencies.typeorm).toBe(peerDependencies.typeorm);
});

// Each of these is, or brings, a version that an optional peer of TypeORM 1 does not allow.
it.each([
  ['ts-node', '10.9.1'],
  ['mongodb', '6'],
  ['redis', '4'],
  ['mongoose', '8'],
])('resolves under npm beside %s %s, and moves none of the packages', async (name, version) => {
  const cwd = scratchFolder();
  write(cwd, 'package.json', { dependencies: { ...APP, [name]: version } });
  const resolve = async (...packages) => {
    await install(cwd, 'npm', '--package-lock-only', ...packages);
    const lock = JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8'));
    return Object.entries(lock.packages).map(([path, locked]) => `${path} ${locked.version}`);
  };
  const before = await resolve();
  expect(await resolve(SERVER_TARBALL)).toEqual(expect.arrayContaining(before.slice(1)));
});

it.each(['npm', 'pnpm'])(
  'runs under %s beside those packages, and shares the TypeORM that the app adds later',
  async (manager) => {
    const cwd = await newProject({ ...APP, ...TOOLS, redis: '4', mongodb: '6' }, { manager });
    const before = versionsIn(cwd);
    await install(cwd, manager, SERVER_TARBALL);
    expect(versionsIn(cwd)).toMatchObject(before);
    await compileHost(cwd, 'own-database');
    await expectSignUp(cwd);

    await install(cwd, manager, ...TYPEORM);
    expect(await sharesTypeOrm(cwd)).toBe(true);
    await compileHost(cwd, 'typeorm');
    await expectSignUp(cwd);
  },
);

it("gets a second copy under Yarn 1, and shares the app's with the manual's resolutions", async () => {
  const resolutions = JSON.parse(/"resolutions": (\{.*?\})/.exec(readPage('docs/database.md'))[1]);
  const cwd = await newProject(
    { ...APP, ...TOOLS, ...resolutions, '@nestjs/typeorm': '11', '@nestjs/throttler': '6' },
    { manager: 'yarn' },
  );
  await install(cwd, 'yarn', SERVER_TARBALL);
  expect(await sharesTypeOrm(cwd)).toBe(false);
  await compileHost(cwd, 'typeorm');

  const manifest = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  write(cwd, 'package.json', { ...manifest, resolutions });
  await install(cwd, 'yarn');
  expect(await sharesTypeOrm(cwd)).toBe(true);
  await expectSignUp(cwd);
});
