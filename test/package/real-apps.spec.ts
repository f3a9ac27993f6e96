import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../support/commands';
import { connect, scratchDatabase } from '../support/databases';
import { codeUnder, readPage } from '../support/markdown';
import {
  bin,
  compileHost,
  expectSignUp,
  install,
  installNode,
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
  pg: '8.13.1',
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
    const cwd = await newProject({ ...TOOLS, ...locked }, { manager });
    const before = versionsIn(cwd);
    expect(await install(cwd, manager, SERVER_TARBALL)).not.toMatch(
      /nestjs-email-verification.*\n.*unmet peer/,
    );
    // npm may drop an optional peer of another package at any install, so those that are gone do not count.
    expect({ ...before, ...versionsIn(cwd) }).toMatchObject(before);
    // Copies of class-validator share one global store, so an app should have only one.
    const ours = `require('module').createRequire(require.resolve('nestjs-email-verification'))`;
    expect(
      await run(process.execPath, ['-p', `${ours}('class-validator/package.json').version`], {
        cwd,
      }),
    ).toBe(`${locked['class-validator']}\n`);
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

it('installs and runs in a Vendure app', async () => {
  const cwd = await newProject(
    { '@vendure/core': '3.7.3', ...TOOLS },
    { npmrc: 'ignore-scripts=true' },
  );
  const before = versionsIn(cwd);
  await install(cwd, 'npm', SERVER_TARBALL);
  expect(versionsIn(cwd)).toMatchObject(before);
  await compileHost(cwd, 'typeorm');
  await expectSignUp(cwd);
});

it("keeps our tables from MikroORM's schema update with the manual's setting, under pnpm on Node 24", async () => {
  // This app has no class-validator either, which pnpm would not add if it were an optional peer.
  const cwd = await newProject(
    {
      ...nest('12'),
      'reflect-metadata': '0.2',
      rxjs: '7',
      '@mikro-orm/core': '7',
      '@mikro-orm/postgresql': '7',
      ...TOOLS,
      'nestjs-email-verification': SERVER_TARBALL,
    },
    { manager: 'pnpm', type: 'module' },
  );
  const node = await installNode('24');
  const database = await scratchDatabase();
  await compileHost(cwd, 'own-database', 'nodenext');
  expect(await expectSignUp(cwd, { node, url: database.url })).toContain('on Node 24.');

  const sql = await connect(database);
  const tablesAfterUpdate = async (setting) => {
    write(
      cwd,
      'update.js',
      `import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
       const User = new EntitySchema({ name: 'User', properties: { id: { type: 'number', primary: true } } });
       const orm = await MikroORM.init({ clientUrl: '${database.url}', entities: [User], ${setting} });
       await orm.schema.update();
       await orm.close();`,
    );
    await run(node, ['update.js'], { cwd });
    const rows = await sql.query(
      "SELECT tablename FROM pg_tables WHERE schemaname IN ('public', 'email_verification') ORDER BY 1",
    );
    return rows.map(({ tablename }) => tablename);
  };
  const [setting] = /schemaGenerator: \{.*?\}/.exec(readPage('docs/database.md'));
  expect(await tablesAfterUpdate(setting)).toEqual([
    'email_verification_challenge',
    'email_verification_mailbox',
    'email_verification_migrations',
    'user',
  ]);
  expect(await tablesAfterUpdate('')).toEqual(['user']);
});
