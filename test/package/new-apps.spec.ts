import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PEPPER } from '../support/app';
import { ROOT, run } from '../support/commands';
import { scratchDatabase, scratchFolder } from '../support/databases';
import { codeBlocks } from '../support/markdown';
import { startSmtp } from '../support/smtp';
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

const TOOLS = { typescript: '6.0', '@types/node': '20', pg: '8' };

it.each([11, 12])(
  'keeps the tests of a fresh `nest new` app on %i green, when that follows the README',
  async (major) => {
    const parent = scratchFolder();
    const cli =
      major === 12
        ? [join(ROOT, 'node_modules/.bin/nest')]
        : ['npx', '--yes', '--prefer-offline', '@nestjs/cli@11'];
    await run(
      cli[0],
      [...cli.slice(1), 'new', 'app', '--skip-install', '--skip-git', '--package-manager', 'npm'],
      { cwd: parent, input: Promise.resolve('') },
    );
    const cwd = join(parent, 'app');
    await install(cwd, 'npm', SERVER_TARBALL, 'pg');
    expect(versionsIn(cwd)['@nestjs/core']).toMatch(new RegExp(`^${major}\\.`));

    const [readme] = codeBlocks('README.md', 'ts');
    const call = /EmailVerificationModule.forRoot\([^]*\}\),/.exec(readme)[0];
    const scaffold = readFileSync(join(cwd, 'src/app.module.ts'), 'utf8');
    write(
      cwd,
      'src/app.module.ts',
      `${/^import.*verification';/m.exec(readme)[0]}\n${scaffold.replace('imports: [', `imports: [${call}`)}`,
    );
    const env = {
      DATABASE_URL: (await scratchDatabase()).url,
      SMTP_URL: (await startSmtp()).url,
      EMAIL_VERIFICATION_PEPPER: PEPPER,
      NO_COLOR: '1',
    };
    for (const script of ['test', 'test:e2e']) {
      expect(await run('npm', ['run', script], { cwd, env })).toMatch(/Tests:? +1 passed/);
    }
  },
);

it('adds at most 5 packages to a bare app on the oldest Nest 12 and TypeORM 1, and runs there as ESM, also on Node 24', async () => {
  const cwd = await newProject(
    { ...nest('12.0.1'), '@nestjs/typeorm': '12.0.1', typeorm: '1.0.0', ...TOOLS },
    { type: 'module' },
  );
  const added = Number(/added (\d+) package/.exec(await install(cwd, 'npm', SERVER_TARBALL))[1]);
  expect(added).toBeLessThanOrEqual(5);
  await compileHost(cwd, 'typeorm', 'nodenext');
  await expectSignUp(cwd);
  const node = join(await newProject({ node: '24' }), 'node_modules/node/bin/node');
  expect(await expectSignUp(cwd, { node })).toContain('on Node 24.');
});

it('runs from a git URL with no optional peer: as it is, as an esbuild bundle, and with GraphQL', async () => {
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
  expect(
    Object.keys(versionsIn(cwd)).filter((name) =>
      /nestjs\/(typeorm|swagger)|mailer$|class-validator/.test(name),
    ),
  ).toEqual(['nodemailer']);
  await compileHost(cwd, 'own-database', 'nodenext');
  await expectSignUp(cwd);

  // What Nest and TypeORM themselves load only on demand. Nothing here is on our account.
  const external = [
    '@nestjs/microservices',
    '@nestjs/websockets',
    'class-validator',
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
