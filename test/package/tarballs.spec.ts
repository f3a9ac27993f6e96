import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import express from 'express';
import { once } from 'node:events';
import { ANN, otherThan } from '../support/api';
import { newPage } from '../support/browser';
import { ROOT, run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { codeBlocks, linksOf, PAGES } from '../support/markdown';
import { personAt } from '../support/page';
import {
  bin,
  BROWSER_TARBALL,
  install,
  newProject,
  SERVER_TARBALL,
  versionsIn,
  write,
} from './support/projects';

it.each([
  ['server', SERVER_TARBALL, []],
  ['browser', BROWSER_TARBALL, ['--profile', 'esm-only']],
])('passes publint and are-the-types-wrong with the %s package', async (_, tarball, profile) => {
  expect(await bin(ROOT, 'publint', ['run', tarball, '--strict'])).not.toMatch(/Errors|Warnings/);
  await expect(
    bin(ROOT, 'attw', [tarball, '--no-definitely-typed', ...profile]),
  ).resolves.toContain('bundler');
});

it('holds only what users need: the manual with no dead link, and types with their doc comments', async () => {
  const cwd = scratchFolder();
  const files = (await run('tar', ['-xvzf', SERVER_TARBALL, '--strip-components=1'], { cwd }))
    .trim()
    .split('\n');
  const others = files.filter((file) => !/^package\/dist\/.*(?<!\.spec)\.(js|d\.ts)$/.test(file));
  expect(new Set(others)).toEqual(
    new Set(
      [
        'LICENSE',
        'package.json',
        'dist/element-files.json',
        'docs/demo.png',
        'docs/element.png',
        ...PAGES,
      ].map((name) => `package/${name}`),
    ),
  );
  const links = PAGES.flatMap((page) => linksOf(page).map(({ path }) => join(dirname(page), path)));
  expect(links.filter((path) => !existsSync(join(cwd, path)))).toEqual([]);
  expect(readFileSync(join(cwd, 'dist/options/options.types.d.ts'), 'utf8')).toMatch(
    /Digits in a code.*\*\/\s+otpLength/,
  );
  expect(
    Object.keys(JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8')).dependencies),
  ).toEqual(['class-validator', 'nodemailer', 'typeorm']);
});

it('installs with no install script for npm to warn about, while the checkout keeps its own', async () => {
  const cwd = await newProject({});
  const output = await install(cwd, 'npm', SERVER_TARBALL, '--legacy-peer-deps');
  expect(output).not.toContain('install-scripts');
  const scriptsIn = (folder) =>
    JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).scripts;
  expect(scriptsIn(join(cwd, 'node_modules/nestjs-email-verification'))).not.toHaveProperty(
    'prepare',
  );
  // An install from a git URL builds with it.
  expect(scriptsIn(ROOT).prepare).toBe('npm run build');
});

it('brings no other package with the browser package', async () => {
  expect(
    Object.keys(
      versionsIn(await newProject({ 'nestjs-email-verification-browser': BROWSER_TARBALL })),
    ),
  ).toHaveLength(1);
});

it("runs the manual's React hook, of under 30 lines, with Vite and StrictMode on another origin", async () => {
  // Headers that CORS must know, and a filter that drops `errorCode`.
  const configure = (app) => {
    app.enableCors({ allowedHeaders: ['Content-Type'] });
    app.useGlobalFilters({
      catch: (error, host) => host.getArgByIndex(1).status(error.getStatus()).json({}),
    });
  };
  const host = await startHost({ purposes: ['sign-up'] }, { configure });
  const [sample] = codeBlocks('docs/frameworks.md', 'tsx');
  expect(sample.trim().split('\n').length).toBeLessThan(30);

  const react = { react: '19', 'react-dom': '19', '@types/react': '19', '@types/react-dom': '19' };
  const cwd = await newProject(
    { ...react, vite: '8', typescript: '5', 'nestjs-email-verification-browser': BROWSER_TARBALL },
    { type: 'module' },
  );
  write(cwd, 'verify.tsx', sample.replace('https://api.acme.example', host.origin));
  write(
    cwd,
    'main.tsx',
    `import { StrictMode } from 'react';
     import { createRoot } from 'react-dom/client';
     import 'nestjs-email-verification-browser/element';
     import { VerifyEmail } from './verify';
     createRoot(document.querySelector('main')!).render(<StrictMode><VerifyEmail /></StrictMode>);`,
  );
  write(
    cwd,
    'index.html',
    '<main></main><email-verification lang="ko"></email-verification><script type="module" src="/main.tsx"></script>',
  );
  const compilerOptions = {
    strict: true,
    jsx: 'react-jsx',
    module: 'preserve',
    target: 'es2022',
    noEmit: true,
    types: [],
  };
  write(cwd, 'tsconfig.json', { compilerOptions });
  await bin(cwd, 'tsc');
  // StrictMode runs each effect twice only in React's development build.
  await bin(cwd, 'vite', ['build', '--mode', 'development'], { NODE_ENV: 'development' });
  const server = express()
    .use(express.static(join(cwd, 'dist')))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  afterTest(() => server.close().closeAllConnections());

  const page = await newPage();
  const { shows } = personAt(page);
  const enter = async (text) => {
    await page.locator('main input').fill(text);
    await page.locator('main input').press('Enter');
  };
  await page.goto(`http://127.0.0.1:${server.address().port}`);
  await shows('email-verification label', '이메일 주소');
  await enter(ANN);
  const otp = await host.smtp.nextCode(ANN);
  await shows('main label', '6-digit');
  await page.reload();
  await shows('main label', '6-digit');
  await enter(otherThan(otp));
  await shows('main [role=alert]', 'otp_incorrect');
  await enter(otp);
  await shows('main', `${ANN} is verified`);
  const proof = await page.locator('main input').inputValue();
  expect((await host.service.consumeProof({ proof, purpose: 'sign-up' })).email).toBe(ANN);
  expect(host.smtp.mails).toHaveLength(1);
});

it('has Vite bundle the element for the component, once, and not for the hook', async () => {
  const cwd = await newProject(
    { react: '19', vite: '8', 'nestjs-email-verification-browser': BROWSER_TARBALL },
    { type: 'module' },
  );
  write(cwd, 'index.html', '<script type="module" src="/main.js"></script>');
  const elementsIn = async (code) => {
    write(cwd, 'main.js', code);
    await bin(cwd, 'vite', ['build']);
    const assets = join(cwd, 'dist/assets');
    const scripts = readdirSync(assets).map((name) => readFileSync(join(assets, name), 'utf8'));
    return scripts.join('').split('attachInternals(').length - 1;
  };
  const using = (name) =>
    `import { ${name} } from 'nestjs-email-verification-browser/react'; console.log(${name});`;
  expect([
    await elementsIn(using('useEmailVerification')),
    await elementsIn(using('EmailVerification')),
    await elementsIn(
      `import 'nestjs-email-verification-browser/element'; ${using('EmailVerification')}`,
    ),
  ]).toEqual([0, 1, 1]);
});
