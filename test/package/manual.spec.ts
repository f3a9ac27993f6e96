import { once } from 'node:events';
import { createServer } from 'node:net';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { SHOWN_FILES } from '../accounts/page';
import { ANN, BOB, clientOf, JWT_SECRET, NEW_PASSWORD, succeeded } from '../accounts/support';
import { PEPPER } from '../support/app';
import { npmStart, ROOT, run, runInBackground } from '../support/commands';
import { scratchDatabase, scratchFolder } from '../support/databases';
import { codeBlocks, PAGES } from '../support/markdown';
import { startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';
import { SERVER_TARBALL, write } from './support/projects';

// A sample that imports from the folder above it adds to the accounts example.
const folderOf = (code) =>
  code.includes("from '../") ? 'example/accounts/variants' : 'test/support/recipes';

it('compiles every TypeScript sample, each by itself', () => {
  const samples = new Map(
    // The last test compiles the files of the accounts page together.
    PAGES.filter((page) => page !== 'docs/accounts.md').flatMap((page) =>
      codeBlocks(page, 'ts').map((code, index) => [
        join(ROOT, folderOf(code), `${basename(page)}.${index + 1}.ts`),
        code,
      ]),
    ),
  );
  // The browser tests compile the React sample of the frameworks page.
  for (const [index, code] of codeBlocks('docs/recipes.md', 'tsx').entries()) {
    samples.set(join(ROOT, folderOf(code), `react.${index + 1}.tsx`), code);
  }
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), (path) =>
    ts.sys.readFile(path),
  );
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const settings = {
    ...options,
    noEmit: true,
    // As in a host's own project, where @nestjs/mail and the like are ES modules.
    module: ts.ModuleKind.Preserve,
    noUnusedLocals: false,
    jsx: ts.JsxEmit.ReactJSX,
    lib: [...options.lib, 'lib.dom.d.ts'],
  };
  const host = ts.createCompilerHost(settings);
  host.readFile = (path) => samples.get(path) ?? ts.sys.readFile(path);

  expect(samples.size).toBeGreaterThan(10);
  expect(
    ts.formatDiagnostics(
      ts.getPreEmitDiagnostics(ts.createProgram([...samples.keys()], settings, host)),
      host,
    ),
  ).toBe('');
});

it("runs the README's curl calls against npm start", async () => {
  // Packing has built dist/, and another build would delete it under the tests that run beside this.
  jest.replaceProperty(process, 'env', { ...process.env, npm_config_ignore_scripts: 'true' });
  const origin = await npmStart();
  const script = codeBlocks('README.md', 'sh').find((code) => code.includes('curl'));
  const output = await run('bash', ['-ec', script.replaceAll('http://127.0.0.1:3000', origin)]);
  expect(JSON.parse(output)).toMatchObject({
    email: 'ann@example.com',
    email_verification_proof: expect.any(String),
  });
});

it('starts the accounts example with no service and no setting', async () => {
  const { PATH, HOME } = process.env;
  const output = runInBackground('npm', ['run', '--ignore-scripts', 'start:accounts'], {
    cwd: ROOT,
    env: { PATH, HOME, PORT: '0' },
  });
  const origin = await eventually(() => {
    expect(output()).toContain('Accounts: ');
    return /Accounts: (\S+)/.exec(output())[1];
  }, 60_000);
  const api = clientOf(origin);
  await api.register(ANN);
  await eventually(async () =>
    expect((await api.call('GET /demo/inbox')).body).toMatchObject([{ to: ANN }]),
  );
});

it('registers, resets and changes an address in a new app that has only the accounts page', async () => {
  const parent = scratchFolder();
  const cwd = join(parent, 'app');
  const shell = (script, folder) =>
    run('bash', ['-ec', script], {
      cwd: folder,
      env: { npm_config_prefer_offline: 'true', npm_config_audit: 'false' },
      input: Promise.resolve(''),
    });
  await shell(`"${ROOT}/node_modules/.bin/nest" new app --skip-install --skip-git -p npm`, parent);
  const [, install] = codeBlocks('docs/accounts.md', 'sh');
  await shell(`npm install "${SERVER_TARBALL}"\n${install}`, cwd);
  for (const [file, code] of SHOWN_FILES) write(cwd, file, code);
  await shell('npm run build', cwd);

  const [smtp, { url }] = [await startSmtp(), await scratchDatabase()];
  const placeholder = createServer().listen(0, '127.0.0.1');
  await once(placeholder, 'listening');
  const { port } = placeholder.address();
  await once(placeholder.close(), 'close');
  const origin = `http://127.0.0.1:${port}`;
  const output = runInBackground(process.execPath, ['dist/main.js'], {
    cwd,
    env: {
      PORT: port,
      APP_URL: origin,
      JWT_SECRET,
      EMAIL_VERIFICATION_PEPPER: PEPPER,
      SMTP_URL: smtp.url,
      MAIL_FROM: 'no-reply@acme.example',
      DATABASE_URL: url,
    },
  });
  await eventually(() => expect(output()).toContain('successfully started'), 60_000);
  const page = await eventually(() => fetch(`${origin}/reset-password`));
  expect(await page.text()).toContain('<email-verification purpose="reset-password"');

  const api = clientOf(origin, smtp);
  expect(await api.me(await api.registerVerified(ANN))).toMatchObject({ verified: true });
  succeeded(await api.reset(await api.proof('reset-password', ANN)));
  const session = succeeded(await api.login(ANN, NEW_PASSWORD)).accessToken;
  succeeded(await api.change(session, await api.proof('change-email', BOB, session), NEW_PASSWORD));
  expect(await api.me(session)).toMatchObject({ email: BOB, verified: true });
  await api.mail(ANN, 'was changed');
});
