import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { devDependencies, engines, peerDependencies } from '../../package.json';
import { ROOT, run } from '../support/commands';
import {
  bin,
  compileHost,
  expectSignUp,
  install,
  installNode,
  newProject,
  SERVER_TARBALL,
  write,
} from './support/projects';

const TEST_TOOLS = [
  'jest',
  '@swc/core',
  '@swc/jest',
  'fast-check',
  'mailparser',
  'smtp-server',
  'class-transformer',
  'ioredis',
  'pg',
  'sql.js',
];

it('passes the whole behaviour suite on the oldest peers that the ranges allow', async () => {
  const oldest = Object.fromEntries(
    Object.entries(peerDependencies).map(([name, range]) => [name, /[\d.]+/.exec(range)[0]]),
  );
  const cwd = await newProject({
    ...oldest,
    '@nestjs/platform-express': oldest['@nestjs/core'],
    '@nestjs/platform-fastify': oldest['@nestjs/core'],
    // Only peerDependenciesMeta names it: with a range, npm cannot install us in a Vendure app.
    '@nestjs-modules/mailer': '1.11.0',
    nodemailer: '6.9.16',
    typescript: '5',
    '@types/node': '20',
    ...Object.fromEntries(TEST_TOOLS.map((name) => [name, devDependencies[name]])),
  });
  await install(cwd, 'npm', SERVER_TARBALL);
  await compileHost(cwd, 'mailer');
  // The other tests run on the Node of the machine, which may be any later one.
  const oldestNode = `${/[\d.]+/.exec(engines.node)[0]}.0`;
  const node = await installNode(oldestNode);
  expect(await expectSignUp(cwd, { node })).toContain(`on Node ${oldestNode}`);
  await compileHost(cwd, 'fastify-plugin');
  expect(await run(process.execPath, ['dist/main.js'], { cwd })).toContain(
    'Each script is served.',
  );

  // The suite's imports of our source lead to the installed package.
  for (const path of ['test/behaviour', 'test/behaviour.suite.ts', 'test/support']) {
    cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
  }
  write(cwd, 'jest.config.json', {
    testMatch: ['<rootDir>/test/behaviour.suite.ts'],
    testTimeout: 60_000,
    globals: { TEST_DATABASE: 'sqlite' },
    transform: { '\\.ts$': ['@swc/jest', require('../support/swc')] },
    moduleNameMapper: {
      '^\\.\\./\\.\\./src(/.*)?$': '<rootDir>/node_modules/nestjs-email-verification/dist$1',
    },
    setupFilesAfterEnv: ['<rootDir>/test/support/cleanup.ts'],
  });
  expect(await bin(cwd, 'jest')).toMatch(/Tests: +(\d{3}) passed, \1 total/);
});
