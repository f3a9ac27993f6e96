import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ANN } from '../support/api';
import { run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { bundle, inReact, openApp, PACKAGE } from '../support/framework-apps';
import { openForm } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

const APP = `import { StrictMode, useEffect, useRef, version } from 'react';
  import { EmailVerification } from '${PACKAGE}/react';
  const seen = (globalThis.seen = { version, verified: [], steps: [] });
  function SignUp() {
    const ref = useRef(null);
    useEffect(() => void (seen.refAtMount ??= ref.current?.localName ?? 'none'), []);
    return <form method="post" action="/sign-up">
      <EmailVerification ref={ref} purpose="sign-up" email="${ANN}" autoSend headers={{ 'X-CSRF-Token': 't0ken' }}
        onVerified={({ detail }) => seen.verified.push(detail.source)} onStateChange={({ detail }) => seen.steps.push(detail.step)} />
      <button id="create">Create account</button>
    </form>;
  }
  const app = <StrictMode><SignUp /></StrictMode>;`;

/** All that Node prints when it renders the app, so a warning shows too. */
async function renderOnServer(react) {
  const file = join(scratchFolder(), 'server.cjs');
  const code = `${APP} import { renderToString } from 'react-dom/server';
    process.stdout.write(renderToString(app));`;
  writeFileSync(file, await bundle(code, { react, platform: 'node', format: 'cjs' }));
  return String(await run(process.execPath, [file]));
}

/** A server-rendered page that has defined the element, and hydrates only when the test says so. */
async function openServerRendered(react) {
  const html = await renderOnServer(react);
  expect(html).toMatch(/^<form.*<\/form>$/);
  const client = `${APP} import { hydrateRoot } from 'react-dom/client';
    window.hydrate = () => void hydrateRoot(document.querySelector('#root'), app);`;
  const form = await openForm({
    script: '/app.js',
    files: { '/app.js': await bundle(client, { react }) },
    body: `<div id="root">${html}</div>`,
    link: { fragment: '' },
  });
  const calls = [];
  const warnings = [];
  const context = form.page.context();
  context.on('request', (request) => request.resourceType() === 'fetch' && calls.push(request));
  context.on('console', (line) => /error|warning/.test(line.type()) && warnings.push(line.text()));
  const hydrate = async (page) => {
    await page.evaluate("customElements.whenDefined('email-verification').then(() => {})");
    await page.clock.runFor(1000);
    await page.evaluate('hydrate()');
  };
  await form.page.reload();
  await hydrate(form.page);
  return {
    ...form,
    hydrate,
    expectHeadersAndNoWarning() {
      const tokens = calls.map((request) => request.headers()['x-csrf-token']);
      expect([new Set(tokens), warnings]).toEqual([new Set(['t0ken']), []]);
    },
  };
}

describe.each([18, 19])('in React %i', (react) => {
  it('sends one email after hydration, and reports the proof once, also after a reload', async () => {
    const { host, page, shows, hydrate, expectHeadersAndNoWarning } =
      await openServerRendered(react);
    await page.locator('#code').fill(await host.smtp.nextCode(ANN));
    await shows('[part=done]', ANN);
    expect(await page.evaluate('seen')).toMatchObject({
      version: expect.stringMatching(`^${react}\\.`),
      refAtMount: 'email-verification',
      verified: ['code'],
      steps: expect.arrayContaining(['code', 'done']),
    });

    await page.reload();
    await hydrate(page);
    await shows('[part=done]', ANN);
    expect(await page.evaluate('seen.verified')).toEqual(['storage']);
    expectHeadersAndNoWarning();
    await page.locator('#create').click();
    await shows('body', `"email":"${ANN}"`);
    expect(host.smtp.mails).toHaveLength(1);
  });

  it("follows the email's link only after hydration", async () => {
    const { host, shows, newTab, hydrate, expectHeadersAndNoWarning } =
      await openServerRendered(react);
    await host.smtp.nextCode(ANN);
    await shows('[part=hint]', ANN);
    const opened = await newTab(/http\S+/.exec(host.smtp.mails[0].text)[0]);
    await hydrate(opened.page);
    await opened.shows('[part=done]', ANN);
    expect(await opened.page.evaluate('seen.verified')).toEqual(['link']);
    expectHeadersAndNoWarning();
  });

  it('follows its props on one element, and takes back those that are removed', async () => {
    const code = `import { useState } from 'react';
      import { EmailVerification } from '${PACKAGE}/react';
      window.told = [];
      function App() {
        const [props, setProps] = useState({
          purpose: 'sign-up', readOnly: true, autoSend: false, autoFocus: true, email: '${ANN}', id: 'a', className: 'b', 'data-c': 'd',
          style: { maxWidth: 200, opacity: 0.5, '--email-verification-accent': 'red' },
          messages: { send: 'Go on' }, onVerified: () => told.push('first'),
        });
        window.setProps = setProps;
        return props && <EmailVerification {...props} />;
      }`;
    const { host, page, element, verify, shows } = await openApp(inReact(code, '<App />'), {
      react,
    });
    const attributes = () =>
      element.evaluate((tag) =>
        Object.fromEntries(Array.from(tag.attributes, ({ name, value }) => [name, value])),
      );
    await shows('[part~=primary]', 'Go on');
    expect(await attributes()).toEqual({
      purpose: 'sign-up',
      readonly: '',
      autofocus: '',
      email: ANN,
      id: 'a',
      class: 'b',
      'data-c': 'd',
      style: 'max-width: 200px; opacity: 0.5; --email-verification-accent: red;',
    });

    await page.evaluate("setProps({ purpose: 'sign-up', style: { maxWidth: false, opacity: 0 } })");
    await eventually(async () => expect((await attributes()).style).toBe('opacity: 0;'));

    const first = await element.elementHandle();
    await page.evaluate("setProps({ purpose: 'sign-up', onVerified: () => told.push('second') })");
    await eventually(async () =>
      expect(await attributes()).toEqual({ purpose: 'sign-up', style: '' }),
    );
    await verify();
    expect(await page.evaluate('told')).toEqual(['second']);
    expect([await first.evaluate((tag) => tag.isConnected), host.smtp.mails.length]).toEqual([
      true,
      1,
    ]);
    await page.evaluate('setProps(null)');
    await element.waitFor({ state: 'detached' });
  });
});

describe('a bundle', () => {
  const elementsIn = async (code, options) =>
    (await bundle(code, { external: ['react'], ...options })).split('attachInternals(').length - 1;
  const using = (name) => `import { ${name} } from '${PACKAGE}/react'; console.log(${name});`;

  it('has no element if it uses only the hook', async () => {
    expect(await elementsIn(using('useEmailVerification'))).toBe(0);
  });

  it('has none for React Native, whose bundler keeps unused code', async () => {
    const options = { conditions: ['react-native'], treeShaking: false, ignoreAnnotations: true };
    expect(await elementsIn(using('useEmailVerification'), options)).toBe(0);
  });

  it('has one element for the component, also beside an import of /element', async () => {
    expect(await elementsIn(using('EmailVerification'))).toBe(1);
    expect(await elementsIn(`import '${PACKAGE}/element'; ${using('EmailVerification')}`)).toBe(1);
  });
});
