import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDatabase } from '../support/databases';
import { codeUnder } from '../support/markdown';
import {
  bin,
  compileHost,
  expectSignUp,
  install,
  nest,
  newProject,
  SERVER_TARBALL,
  versionsIn,
  write,
} from './support/projects';

const TOOLS = { typescript: '5', '@types/node': '20', pg: '8' };

// The locked versions of two public apps: vndevteam/nestjs-boilerplate and hoppscotch/hoppscotch.
const OLDER = {
  ...nest('10.4.7'),
  '@nestjs/typeorm': '10.0.2',
  typeorm: '0.3.20',
  nodemailer: '6.9.16',
  'class-validator': '0.14.1',
  'reflect-metadata': '0.2.2',
  rxjs: '7.8.1',
};
const NEWER = {
  ...nest('11.1.27'),
  '@nestjs/throttler': '6.5.0',
  '@nestjs-modules/mailer': '2.3.7',
  // That mailer loads lodash without depending on it.
  lodash: '4',
  nodemailer: '9.0.1',
  'class-validator': '0.15.1',
  'reflect-metadata': '0.2.2',
  rxjs: '7.8.2',
};

describe.each(['npm', 'pnpm'])('under %s', (manager) => {
  it.each([
    ['an older app with TypeORM', OLDER, 'typeorm'],
    ['a newer app without it', NEWER, 'mailer'],
  ])('runs in %s after one install, which moves none of its versions', async (_, locked, entry) => {
    const cwd = await newProject({ ...locked, ...TOOLS }, { manager });
    const before = versionsIn(cwd);
    expect(await install(cwd, manager, SERVER_TARBALL)).not.toMatch(
      /nestjs-email-verification.*\n.*unmet peer/,
    );
    // npm may drop an optional peer of another package at any install, so those that are gone do not count.
    expect({ ...before, ...versionsIn(cwd) }).toMatchObject(before);
    await compileHost(cwd, entry);
    await expectSignUp(cwd);
  });
});

it("runs the manual's Prisma recipe, and Prisma finds no drift", async () => {
  const prisma = { prisma: '7', '@prisma/client': '7', '@prisma/adapter-pg': '7' };
  const cwd = await newProject({
    ...nest('11.0.0'),
    ...prisma,
    ...TOOLS,
    'nestjs-email-verification': SERVER_TARBALL,
  });
  const url = `${(await scratchDatabase()).url}?schema=public`;
  write(
    cwd,
    'schema.prisma',
    `generator client {\n provider = "prisma-client"\n output = "./src/generated"\n moduleFormat = "cjs"\n importFileExtension = "js"\n}
     datasource db {\n provider = "postgresql"\n}
     model User {\n id Int @id @default(autoincrement())\n email String @unique\n}\n`,
  );
  write(
    cwd,
    'prisma.config.js',
    `module.exports = { schema: 'schema.prisma', datasource: { url: '${url}' } };`,
  );
  // With its engine named, the CLI has nothing to download; and it sends no telemetry.
  const engine = join(cwd, 'node_modules/@prisma/engines/schema-engine-debian-openssl-3.0.x');
  const cli = (...args) =>
    bin(cwd, 'prisma', args, { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: engine });
  await cli('migrate', 'dev', '--name', 'users');
  await cli('generate');

  write(cwd, 'src/recipe.ts', codeUnder('docs/recipes.md', 'Prisma'));
  cpSync(join(__dirname, 'host/prisma.service.ts'), join(cwd, 'src/prisma.service.ts'));
  await compileHost(cwd, 'prisma');
  await expectSignUp(cwd, { url });
  expect(await cli('migrate', 'dev')).toContain('Already in sync');
});
