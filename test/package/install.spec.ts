import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { peerDependencies } from '../../package.json';
import { ANN } from '../support/api';
import { ROOT, run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { startSmtp } from '../support/smtp';

jest.setTimeout(420_000);

const nest = (major, typeormModule) => ({
  '@nestjs/common': major,
  '@nestjs/core': major,
  '@nestjs/platform-express': major,
  '@nestjs/typeorm': typeormModule,
});
const COMMON_JS = { module: 'commonjs', esModuleInterop: true };

// npm installs the peers that a host does not list, and refuses a range that does not fit.
const HOSTS = {
  12: {
    type: 'module',
    compiler: { module: 'nodenext' },
    packages: { ...nest('12', '12'), typeorm: '1', 'class-validator': '0.15', typescript: '6.0' },
  },
  11: {
    compiler: COMMON_JS,
    packages: { ...nest('11', '11'), typeorm: '0.3', 'class-validator': '0.14', typescript: '5' },
  },
  10: {
    compiler: COMMON_JS,
    packages: { ...nest('10', '10'), typeorm: '0.3', 'class-validator': '0.14', typescript: '5' },
  },
};

let packFolder;
let tarball;

beforeAll(async () => {
  packFolder = mkdtempSync(join(tmpdir(), 'email-verification-'));
  const output = await run('npm', ['pack', '--pack-destination', packFolder]);
  tarball = join(packFolder, /nestjs-email-verification-[\d.]+tgz/.exec(output)[0]);
});

afterAll(() => rmSync(packFolder, { recursive: true }));

/** Makes a project outside the checkout, installs the package from `source`, and compiles it. */
async function installHost({ type, compiler, packages }, source, extras = {}) {
  const cwd = scratchFolder();
  const write = (name, json) => writeFileSync(join(cwd, name), JSON.stringify(json));
  cpSync(join(__dirname, 'host'), join(cwd, 'src'), { recursive: true });
  write('package.json', {
    private: true,
    type,
    dependencies: {
      ...packages,
      ...extras,
      'sql.js': '1',
      '@types/node': '20',
      'nestjs-email-verification': source,
    },
    jest: { rootDir: 'src', transform: { '^.+\\.(t|j)s$': 'ts-jest' }, testEnvironment: 'node' },
  });
  write('tsconfig.json', {
    compilerOptions: {
      ...compiler,
      target: 'es2022',
      strict: true,
      skipLibCheck: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      types: extras.jest ? ['node', 'jest'] : ['node'],
      rootDir: 'src',
      outDir: 'dist',
    },
    exclude: ['**/*.test.ts', 'dist'],
  });
  expect(
    await run('npm', ['install', '--strict-peer-deps', '--prefer-offline', '--no-audit'], { cwd }),
  ).not.toMatch(/ERESOLVE|peer dep/i);
  await run('npx', ['--no', '--', 'tsc'], { cwd });
  return cwd;
}

async function flowIn(cwd, node = process.execPath) {
  const smtp = await startSmtp();
  return run(node, ['dist/main.js'], {
    cwd,
    env: { SMTP_URL: smtp.url },
    input: smtp.nextCode(ANN),
  });
}

it('runs in Nest 12 as ESM with TypeORM 1 and without Swagger, also on Node 24', async () => {
  const cwd = await installHost(HOSTS[12], tarball);
  expect(existsSync(join(cwd, 'node_modules/@nestjs/swagger'))).toBe(false);
  expect(await flowIn(cwd)).toContain(`${ANN} signed up`);

  const nodeFolder = scratchFolder();
  await run('npm', ['install', '--prefix', nodeFolder, '--prefer-offline', 'node@24'], {
    cwd: nodeFolder,
  });
  expect(await flowIn(cwd, join(nodeFolder, 'node_modules/node/bin/node'))).toContain(
    `${ANN} signed up on Node 24.`,
  );
});

it("runs in Nest 11 as CommonJS with TypeORM 0.3, also from that host's stock jest", async () => {
  const cwd = await installHost(HOSTS[11], tarball, {
    jest: '30',
    'ts-jest': '29',
    '@types/jest': '30',
    '@nestjs/swagger': '11',
  });
  expect(await flowIn(cwd)).toContain(`${ANN} signed up`);
  expect(await run('npx', ['--no', '--', 'jest'], { cwd })).toMatch(/Tests:.*1 passed/);
});

it('runs in Nest 10', async () => {
  expect(await flowIn(await installHost(HOSTS[10], tarball))).toContain(`${ANN} signed up`);
});

// The hosts above get the newest version of each peer.
it.each([10, 11, 12])(
  'runs on the oldest peers that the ranges allow beside Nest %i',
  async (major) => {
    const { packages } = HOSTS[major];
    const oldest = Object.entries(peerDependencies).map(([name, range]) => {
      const versions = range.match(/[\d.]+/g);
      return [
        name,
        versions.find((version) => !packages[name] || version.startsWith(`${packages[name]}.`)),
      ];
    });
    const pins = Object.fromEntries(oldest);
    const cwd = await installHost(HOSTS[major], tarball, {
      ...pins,
      '@nestjs/platform-express': pins['@nestjs/core'],
    });
    expect(await flowIn(cwd)).toContain(`${ANN} signed up`);
  },
);

it('runs after an install from a git URL', async () => {
  // A repository of the working tree, so that uncommitted work is tested too.
  const cwd = scratchFolder();
  const files = (
    await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  ).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(cwd, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  for (const command of [['init'], ['add', '.'], ['commit', '-m', 'Test']]) {
    await run('git', [...identity, ...command], { cwd });
  }

  expect(await flowIn(await installHost(HOSTS[12], `git+file://${cwd}`))).toContain(
    `${ANN} signed up`,
  );
});

it('passes publint and are-the-types-wrong', async () => {
  expect(await run('npx', ['--no', '--', 'publint', 'run', tarball, '--strict'])).not.toMatch(
    /Errors|Warnings/,
  );
  expect(await run('npx', ['--no', '--', 'attw', tarball, '--no-definitely-typed'])).toContain(
    'No problems found',
  );
});

it('holds only what users need, with doc comments in its types and no dependencies', async () => {
  const cwd = scratchFolder();
  const files = (await run('tar', ['-xvzf', tarball, '--strip-components=1'], { cwd }))
    .trim()
    .split('\n');
  const others = files.filter((file) => !/^package\/dist\/.*(?<!\.spec)\.(js|d\.ts)$/.test(file));
  expect(new Set(others)).toEqual(
    new Set(
      ['LICENSE', 'README.md', 'SECURITY.md', 'package.json'].map((name) => `package/${name}`),
    ),
  );
  expect(readFileSync(join(cwd, 'dist/options/options.types.d.ts'), 'utf8')).toMatch(
    /Digits in a code.*\*\/\s+otpLength/,
  );
  expect(JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'))).not.toHaveProperty(
    'dependencies',
  );
});
