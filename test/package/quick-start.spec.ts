import { once } from 'node:events';
import { cpSync, existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { ANN } from '../support/api';
import { PEPPER } from '../support/app';
import { newPage } from '../support/browser';
import { ROOT, run, runInBackground } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { afterTest } from '../support/disposal';
import { codeBlocks, codeUnder, readPage } from '../support/markdown';
import { personAt } from '../support/page';
import { eventually } from '../support/waiting';
import { SERVER_TARBALL, versionsIn, write } from './support/projects';

const NEST_NEW = {
  11: 'npx --yes @nestjs/cli@11 new',
  12: `"${ROOT}/node_modules/.bin/nest" new`,
};
const env = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', NO_COLOR: '1' };

const shell = (script, cwd) =>
  run('bash', ['-ec', script], { cwd, env, input: Promise.resolve('') });

async function listen() {
  const server = createServer((_request, response) => response.end('{}')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { server, port: server.address().port };
}

/** Runs a script until the test ends, and returns a function that waits for a match in its output. */
function inTerminal(script, cwd, variables) {
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, ...variables };
  const output = runInBackground('bash', ['-ec', script], { cwd, env });
  return (pattern) =>
    eventually(() => {
      const text = stripVTControlCharacters(output());
      expect(text).toMatch(pattern);
      return pattern.exec(text);
    }, 120_000);
}

it.each([11, 12])(
  'ends in a verified sign-up in a browser, in a fresh app on Nest %i, whose own tests stay green',
  async (major) => {
    const [install, start] = codeBlocks('README.md', 'sh');
    const [, file] = /Replace `(.+?)`/.exec(readPage('README.md'));
    const [, path] = /<http:\/\/localhost:3000(.+?)>/.exec(readPage('README.md'));

    const parent = scratchFolder();
    const cwd = join(parent, 'app');
    await shell(`${NEST_NEW[major]} app --skip-install --skip-git --package-manager npm`, parent);
    // `nest new` has installed the app before the README's steps begin.
    await shell('npm install', cwd);
    cpSync(SERVER_TARBALL, join(cwd, basename(SERVER_TARBALL)));
    await shell(install, cwd);
    expect(versionsIn(cwd)['@nestjs/core']).toMatch(new RegExp(`^${major}\\.`));
    expect(existsSync(join(cwd, file))).toBe(true);
    write(cwd, file, codeBlocks('README.md', 'ts')[0]);

    // A new app on Nest 12 has @nestjs/observe, whose reports must stay on this machine.
    const collector = await listen();
    afterTest(() => collector.server.close().closeAllConnections());
    const OBSERVE_ENDPOINT = `http://127.0.0.1:${collector.port}`;
    const { server: placeholder, port } = await listen();
    await once(placeholder.close(), 'close');
    const printed = inTerminal(start, cwd, { PORT: port, OBSERVE_ENDPOINT });
    await printed(/successfully started/);
    const page = await newPage();
    const { shows, type } = personAt(page);
    await eventually(() => page.goto(`http://127.0.0.1:${port}${path}`));
    await page.locator('#email').focus();
    await type('email', ANN);
    const [, code] = await printed(/ann@example\.com[^]*?Acme[^]*?\b(\d{6})\b/);
    await type('code', code);
    await page.waitForFunction("document.querySelector('email-verification').value");
    await page.getByRole('button', { name: 'Create account' }).click();
    await shows('body', `{"email":"${ANN}"}`);

    // The module serves the languages too.
    await page.goto(`http://127.0.0.1:${port}${path}`);
    await page.evaluate(`document.body.innerHTML = '<email-verification lang="ko">'`);
    await shows('label', '이메일 주소');

    const testEnv = { ...env, OBSERVE_ENDPOINT, EMAIL_VERIFICATION_PEPPER: PEPPER };
    for (const script of ['test', 'test:e2e']) {
      expect(await run('npm', ['run', script], { cwd, env: testEnv })).toMatch(/Tests:? +1 passed/);
    }

    // The manual's own test, with no variable set. A new app has Jest on Nest 11, and Vitest on 12.
    const runner = major === 11 ? '@jest/globals' : 'vitest';
    const sample = codeUnder('docs/recipes.md', 'Testing your app');
    write(cwd, 'src/proof.spec.ts', sample.replace('@jest/globals', runner));
    expect(
      await run('npm', ['test', '--', 'proof.spec'], { cwd, env: { ...env, OBSERVE_ENDPOINT } }),
    ).toMatch(/Tests:? +1 passed/);
  },
);
