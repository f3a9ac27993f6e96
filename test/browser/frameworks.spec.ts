import { cpSync, readFileSync, symlinkSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { compile } from 'tailwindcss';
import { compileScript, parse } from 'vue/compiler-sfc';
import { ANN, otherThan } from '../support/api';
import { screenshot } from '../support/browser';
import { ROOT, run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { codeBlocks, readPage } from '../support/markdown';
import { DIST, ERROR, openForm } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

const PACKAGE = 'nestjs-email-verification-browser';
const BOB = 'bob@example.com';

/** The first sample under a heading of the manual. */
const sample = (heading) =>
  /^```\w+\n([^]*?)^```/m.exec(readPage('docs/frameworks.md').split(`# ${heading}\n`)[1])[1];

/** Bundles an app with the built package and the frameworks' development builds, and opens it. */
async function openApp(contents, settings) {
  const { outputFiles } = await build({
    stdin: { contents, loader: 'tsx', resolveDir: ROOT },
    alias: Object.fromEntries(
      ['element', 'react'].map((name) => [`${PACKAGE}/${name}`, join(DIST, `${name}.js`)]),
    ),
    tsconfigRaw: {
      compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false },
    },
    jsx: 'automatic',
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
  });
  const files = { '/app.js': outputFiles[0].text };
  return openForm({
    script: '/app.js',
    files,
    csp: false,
    body: '<app-sign-up></app-sign-up>',
    ...settings,
  });
}

const inReact = (code, tag) => `${code}
  import { StrictMode } from 'react';
  import { createRoot } from 'react-dom/client';
  createRoot(document.querySelector('app-sign-up')).render(<StrictMode>${tag}</StrictMode>);`;

const APPS = {
  React: () => inReact(sample('React'), '<SignUp csrfToken="t0ken" />'),
  Vue: () => {
    const compilerOptions = { isCustomElement: (tag) => tag === 'email-verification' };
    const { descriptor } = parse(sample('Vue'), { templateParseOptions: compilerOptions });
    const { content } = compileScript(descriptor, {
      id: 'app',
      inlineTemplate: true,
      genDefaultAs: 'SignUp',
      templateOptions: { compilerOptions },
    });
    return `${content}
      import { createApp } from 'vue';
      createApp(SignUp, { csrfToken: 't0ken' }).mount('app-sign-up');`;
  },
  Angular: () => `import '@angular/compiler';
    ${sample('Angular')}
    import { bootstrapApplication } from '@angular/platform-browser';
    bootstrapApplication(SignUp).then((app) => app.components[0].setInput('csrfToken', 't0ken'));`,
};

/** Changes the address after verifying, has a password refused, and signs up with the same proof. */
async function expectSignUp({ host, page, verify, shows }) {
  const submit = async (password) => {
    await page.getByLabel('Password').fill(password);
    await page.getByRole('button', { name: 'Create account' }).click();
  };
  await verify(BOB);
  await page.getByRole('button', { name: 'Change address' }).click();
  await verify(ANN);
  await submit('short');
  await shows('output', 'too short');
  const [response] = await Promise.all([page.waitForResponse('**/sign-up'), submit('long enough')]);
  await shows('output', 'Welcome');
  expect([(await response.json()).email, host.smtp.mails.length]).toEqual([ANN, 2]);
}

it.each(Object.keys(APPS))("runs the manual's %s sample", async (name) => {
  const beforeRequest = jest.fn();
  await expectSignUp(
    await openApp(APPS[name](), { options: { purposes: ['other', 'sign-up'], beforeRequest } }),
  );
  expect(beforeRequest.mock.calls[0][0].request.headers['x-csrf-token']).toBe('t0ken');
});

it("runs the manual's page that posts JSON", async () => {
  const app = await openApp(sample('A page that posts JSON'), {
    body: undefined,
    fields: '<label>Password <input name="password" type="password"></label><output></output>',
  });
  await expectSignUp(app);
  await app.page.locator('#email').waitFor();
  expect(await app.page.locator('#email').inputValue()).toBe('');
});

it("runs the manual's two pages of plain HTML, with the script that the module serves", async () => {
  const [form, afterSignUp] = codeBlocks('docs/browser.md', 'html');
  const { site, host, page, verify, shows } = await openForm({
    script: '/email-verification/element.js',
    body: form,
  });
  await verify(BOB);
  await page.getByRole('button', { name: 'Create account' }).click();
  await shows('body', `"email":"${BOB}"`);
  site.body = afterSignUp;
  await page.goto(site.url);
  await page.locator('#code').fill(await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
});

it('is a field of react-hook-form, and tells React of `verified`', async () => {
  const code = `import { useForm } from 'react-hook-form';
    import '${PACKAGE}/element';
    function SignUp() {
      const { register, handleSubmit, reset, formState } = useForm({ mode: 'onChange', defaultValues: { email_verification_proof: '' } });
      return <form onSubmit={handleSubmit((values) => (window.posted = values))}>
        <email-verification {...register('email_verification_proof', { required: true })} onverified={({ detail }) => (window.told = detail)} />
        <button>Create account</button><button type="button" onClick={() => reset()}>Reset</button>
        <output>{formState.isValid ? 'Ready' : 'Waiting'}</output>
      </form>;
    }`;
  const { page, verify, shows } = await openApp(inReact(code, '<SignUp />'));
  await verify(BOB);
  await shows('output', 'Ready');
  await page.getByRole('button', { name: 'Change address' }).click();
  await shows('output', 'Waiting');
  await verify(ANN);
  await page.getByRole('button', { name: 'Create account' }).click();
  const { email, proof } = await page.evaluate('told');
  await eventually(async () =>
    expect([email, await page.evaluate('posted')]).toEqual([
      ANN,
      { email_verification_proof: proof },
    ]),
  );
  await page.getByRole('button', { name: 'Reset' }).click();
  await shows('[for=email]', 'Email address');
});

it('hydrates as in Next.js, where React sets no object on the tag', async () => {
  const code = `${sample('React')}
    import { hydrateRoot } from 'react-dom/client';
    import { renderToString } from 'react-dom/server';
    const root = document.querySelector('app-sign-up');
    root.innerHTML = renderToString(<SignUp />);
    hydrateRoot(root, <SignUp />);`;
  const { element, verify } = await openApp(code);
  await verify();
  expect(await element.evaluate((tag) => tag.headers)).toBeUndefined();
});

it("runs the manual's hook inside a sign-up form, and follows a link", async () => {
  const code = sample('The React hook').replace('https://api.acme.example', '');
  const form =
    '<form method="post" action="/sign-up"><VerifyEmail /><button id="create">Create</button></form>';
  const { site, host, page, shows, newTab } = await openApp(inReact(code, form));
  await page.locator('input').fill(ANN);
  await page.keyboard.press('Enter');
  await shows('label', '6-digit');
  const otp = await host.smtp.nextCode(ANN);

  const stranger = await newTab(`${site.url}#email-verification=AAAA.123456`);
  await stranger.shows('main', 'Enter 123456 where you started');
  await newTab(
    `${site.url}#email-verification=${/\b[A-Z]{4}\b/.exec(host.smtp.mails[0].subject)[0]}.${otp}`,
  );
  await shows('main', `${ANN} is verified`);
  await page.locator('#create').click();
  await shows('body', `"email":"${ANN}"`);
  expect(site.signUps).toBe(1);
});

describe('the types', () => {
  async function typeErrors(code, packages) {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, 'node_modules/@types'), { recursive: true });
    for (const name of ['package.json', 'dist']) {
      cpSync(join(ROOT, 'browser', name), join(cwd, 'node_modules', PACKAGE, name), {
        recursive: true,
      });
    }
    for (const name of packages) {
      symlinkSync(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
    }
    writeFileSync(join(cwd, 'app.tsx'), code);
    const flags = `--noEmit --strict --jsx react-jsx --module preserve --target es2022 --skipDefaultLibCheck ${packages.length ? '--skipLibCheck ' : ''}app.tsx`;
    return run(process.execPath, [require.resolve('typescript/bin/tsc'), ...flags.split(' ')], {
      cwd,
    });
  }

  it('know the tag in JSX and in Vue', async () => {
    const code = `${sample('React')}
      import type { GlobalComponents } from 'vue';
      <email-verification readOnly auto-send onverified={({ detail }) => detail.proof.length} ref={(tag) => void tag?.clear()} />;
      // @ts-expect-error
      <email-verification headers="text" />;
      type VueProps = InstanceType<GlobalComponents['email-verification']>['$props'];
      const good: VueProps = { purpose: 'sign-up', class: 'wide', onVerified: ({ detail }) => detail.email };
      // @ts-expect-error
      const bad: VueProps = { autoSend: 'yes' };`;
    expect(await typeErrors(code, ['@types/react', 'vue'])).toBe('');
  });

  it('know the event, in an app with neither', async () => {
    const code = `import '${PACKAGE}/element';
      document.addEventListener('verified', ({ detail }) => detail.proof.length);`;
    expect(await typeErrors(code, [])).toBe('');
  });
});

const PRESETS = {
  Bootstrap: {
    classes: { label: 'form-label', input: 'form-control', button: 'btn btn-primary' },
    css: async () =>
      readFileSync(require.resolve('bootstrap/dist/css/bootstrap.css'), 'utf8') +
      sample('Bootstrap'),
  },
  Tailwind: {
    classes: {
      label: 'mb-2 block text-sm font-medium',
      input: 'w-full rounded-md border border-gray-300 px-3 py-2',
      button: 'rounded-md bg-indigo-600 px-3 py-2 font-semibold text-white',
    },
    css: async (classes) => {
      const base = readFileSync(join(ROOT, 'node_modules/tailwindcss/index.css'), 'utf8');
      return (await compile(base + sample('Tailwind'))).build(classes);
    },
  },
};

it.each(Object.keys(PRESETS))(
  "looks like the form's own fields with the %s preset",
  async (name) => {
    const { classes, css } = PRESETS[name];
    const { page, enter, type, shows, expectAccessible } = await openForm({
      css: `${await css(Object.values(classes).join(' ').split(' '))} main { margin: 16px }`,
      fields: `<label id="own-label" for="own-input" class="${classes.label}">Name</label>
      <input id="own-input" class="${classes.input}"><button id="own-button" class="${classes.button}">Save</button>`,
    });
    const styleOf = (selector, properties) =>
      page
        .locator(selector)
        .first()
        .evaluate((node, names) => names.map((one) => getComputedStyle(node)[one]), properties);
    for (const [ours, theirs, properties] of [
      ['[for=email]', '#own-label', ['fontSize', 'fontWeight', 'color']],
      ['#email', '#own-input', ['height', 'borderColor', 'borderRadius', 'fontFamily']],
      [
        '[part~=primary]',
        '#own-button',
        ['height', 'backgroundColor', 'borderRadius', 'fontWeight'],
      ],
    ]) {
      expect(await styleOf(ours, properties)).toEqual(await styleOf(theirs, properties));
    }
    await screenshot(page, `preset-${name}-address`);
    await type('code', otherThan(await enter()));
    await shows(ERROR, 'not right');
    await expectAccessible();
    await screenshot(page, `preset-${name}-code`);
  },
);
