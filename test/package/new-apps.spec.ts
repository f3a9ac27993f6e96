import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { scratchMongoDb } from '../support/mongodb';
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

const TOOLS = { typescript: '6.0', '@types/node': '20', pg: '8' };

it('adds at most 7 packages to a bare ESM app on the oldest Nest 12 and TypeORM 1, and runs there, also on better-sqlite3', async () => {
  const cwd = await newProject(
    { ...nest('12.0.1'), '@nestjs/typeorm': '12.0.1', typeorm: '1.0.0', ...TOOLS },
    { type: 'module' },
  );
  const added = Number(/added (\d+) package/.exec(await install(cwd, 'npm', SERVER_TARBALL))[1]);
  expect(added).toBeLessThanOrEqual(7);
  await compileHost(cwd, 'typeorm', 'nodenext');
  await expectSignUp(cwd);

  // Built from source with this Node's headers, so nothing is downloaded; unoptimised, which is quicker.
  await install(cwd, 'npm', 'better-sqlite3@12', '--ignore-scripts');
  await run('npm', ['run', 'build-release'], {
    cwd: join(cwd, 'node_modules/better-sqlite3'),
    env: {
      npm_config_nodedir: join(process.execPath, '../..'),
      CFLAGS: '-O0',
      CXXFLAGS: '-O0',
    },
  });
  expect(versionsIn(cwd)).not.toHaveProperty(['sql.js']);
  await compileHost(cwd, 'own-database', 'nodenext');
  await expectSignUp(cwd, { url: 'sqlite:codes.sqlite' });
  expect(readFileSync(join(cwd, 'codes.sqlite'), 'latin1')).toContain('email_verification_mailbox');
});

it('runs on a MongoDB URL under pnpm, with only the driver that Mongoose brings', async () => {
  const cwd = await newProject(
    {
      ...nest('11'),
      'reflect-metadata': '0.2',
      rxjs: '7',
      mongoose: '8',
      typescript: TOOLS.typescript,
      '@types/node': TOOLS['@types/node'],
      'nestjs-email-verification': SERVER_TARBALL,
    },
    // Hoisting would let the module reach Mongoose's driver by its name.
    { manager: 'pnpm', npmrc: 'hoist=false' },
  );
  const ours = `require('module').createRequire(require.resolve('nestjs-email-verification'))`;
  await expect(run(process.execPath, ['-e', `${ours}('mongodb')`], { cwd })).rejects.toThrow(
    "Cannot find module 'mongodb'",
  );
  await compileHost(cwd, 'own-database', 'nodenext');
  await expectSignUp(cwd, scratchMongoDb());
});

it('runs from a git URL', async () => {
  // A repository of the working tree, so that uncommitted work is tested too.
  const repository = scratchFolder();
  const files = (
    await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  ).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(repository, file));
  }
  for (const command of [['init'], ['add', '.'], ['commit', '-m', 'Test']]) {
    await run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...command], {
      cwd: repository,
    });
  }
  const cwd = await newProject({
    ...nest('11'),
    ...TOOLS,
    'nestjs-email-verification': `git+file://${repository}`,
  });
  await compileHost(cwd, 'own-database', 'nodenext');
  await expectSignUp(cwd);
});

it('runs with no optional peer: as it is, as an esbuild bundle, and with GraphQL', async () => {
  const cwd = await newProject({
    ...nest('11'),
    ...TOOLS,
    'nestjs-email-verification': SERVER_TARBALL,
  });
  expect(
    Object.keys(versionsIn(cwd)).filter((name) =>
      /nestjs\/(typeorm|swagger)|mailer$|mongo/.test(name),
    ),
  ).toEqual(['nodemailer']);
  expect(versionsIn(cwd)).not.toHaveProperty(['@nestjs/testing']);
  write(
    cwd,
    'src/testing.ts',
    `import { TestMailbox, withTestMailbox } from 'nestjs-email-verification/testing';
    const mailbox = new TestMailbox();
    // @ts-expect-error A type from a missing package would be "any", and accept this.
    export const withNoBuilder = () => withTestMailbox({}, mailbox);`,
  );
  await compileHost(cwd, 'own-database', 'nodenext');
  await run(process.execPath, ['dist/testing.js'], { cwd });

  // `skipLibCheck` would hide an import of types that are not installed.
  const ourTypes = (await bin(cwd, 'tsc', ['--listFilesOnly'])).match(
    /.*node_modules\/nestjs-email-verification\/.*/g,
  );
  expect(ourTypes.length).toBeGreaterThan(10);
  expect(
    ourTypes.filter((file) => /['"]mongo(db|ose)['"]/.test(readFileSync(file, 'utf8'))),
  ).toEqual([]);
  // An app on another database ends at once if it loads one of these.
  const traps = ['node_modules/mongodb.js', 'node_modules/mongoose.js'];
  for (const file of traps) write(cwd, file, 'process.exit(1);');
  await expectSignUp(cwd);
  for (const file of traps) rmSync(join(cwd, file));

  const env = { DATABASE_URL: 'redis://127.0.0.1', SMTP_URL: 'smtp://127.0.0.1' };
  await expect(run(process.execPath, ['dist/main.js'], { cwd, env })).rejects.toThrow(
    'npm install ioredis',
  );

  // What Nest and TypeORM themselves load only on demand. Nothing here is on our account.
  const external = [
    '@nestjs/microservices',
    '@nestjs/websockets',
    'class-transformer',
    'expo-sqlite',
  ];
  const bundled = scratchFolder();
  await run(
    join(ROOT, 'node_modules/.bin/esbuild'),
    [
      'dist/main.js',
      '--bundle',
      '--platform=node',
      '--keep-names',
      `--outfile=${bundled}/main.js`,
      ...external.map((name) => `--external:${name}`),
    ],
    { cwd },
  );
  await expectSignUp(bundled, { script: 'main.js' });

  await install(
    cwd,
    'npm',
    '@nestjs/graphql@13',
    '@nestjs/apollo@13',
    '@apollo/server@5',
    '@as-integrations/express5',
    'graphql@16',
    '--no-strict-peer-deps',
  );
  await compileHost(cwd, 'graphql', 'nodenext');
  await expectSignUp(cwd);
});
