import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'tailwindcss';
import { ANN, otherThan } from '../support/api';
import { newPage, screenshot } from '../support/browser';
import { ROOT } from '../support/commands';
import { inReact, inSvelte, inVue, openApp, PACKAGE, sample } from '../support/framework-apps';
import { codeBlocks } from '../support/markdown';
import { ERROR, openForm, visit } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

const BOB = 'bob@example.com';

const reactApp = () => inReact(sample('React'), '<SignUp csrfToken="t0ken" />');
const APPS = [
  ['React 19', reactApp, {}],
  ['React 18', reactApp, { react: 18 }],
  ['Vue', () => inVue(sample('Vue'), { csrfToken: 't0ken' }), {}],
  ['Svelte', () => inSvelte(sample('Svelte'), { csrfToken: 't0ken' }), {}],
  [
    'Angular',
    () => `import '@angular/compiler';
      ${sample('Angular')}
      import { bootstrapApplication } from '@angular/platform-browser';
      bootstrapApplication(SignUp).then((app) => app.components[0].setInput('csrfToken', 't0ken'));`,
    {},
  ],
];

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

it.each(APPS)("runs the manual's sample in %s", async (_name, code, settings) => {
  const beforeRequest = jest.fn();
  const options = { purposes: ['other', 'sign-up'], beforeRequest };
  const app = await openApp(code(), { options, ...settings });
  await expectSignUp(app);
  expect(beforeRequest.mock.calls[0][0].request.headers['x-csrf-token']).toBe('t0ken');
  await app.shows('[for=email]', 'Email address');
});

it.each([
  [
    'Vue',
    () =>
      inVue(`<script setup>
        import { ref } from 'vue';
        import '${PACKAGE}/element';
        const isOn = ref(false), step = ref(''), source = ref('');
        </script>
        <template>
          <email-verification email="${ANN}" :auto-send="isOn" :readonly="isOn"
            @statechange="step = $event.detail.step" @verified="source = $event.detail.source" />
          <button id="on" @click="isOn = true">On</button><output>{{ step }} by {{ source }}</output>
        </template>`),
  ],
  [
    'Svelte',
    () =>
      inSvelte(`<script>
        import '${PACKAGE}/element';
        let isOn = $state(false), step = $state(''), source = $state('');
        </script>
        <email-verification email="${ANN}" auto-send={isOn} readonly={isOn}
          onstatechange={({ detail }) => (step = detail.step)} onverified={({ detail }) => (source = detail.source)}></email-verification>
        <button id="on" onclick={() => (isOn = true)}>On</button><output>{step} by {source}</output>`),
  ],
])(
  'sends nothing while %s binds auto-send to false, and reports its events',
  async (_name, code) => {
    const { host, page, shows } = await openApp(code());
    await page.clock.runFor(1000);
    // This would fail if the element had moved on to the code, or were read-only.
    await page.locator('#email').fill(BOB);
    expect(host.events).toEqual([]);

    await page.locator('#on').click();
    await page.locator('#code').fill(await host.smtp.nextCode(ANN));
    await shows('output', 'done by code');
    expect(host.smtp.mails).toHaveLength(1);
  },
);

it("disables the button of the manual's React sample while it submits", async () => {
  const { page, verify, shows } = await openApp(reactApp());
  const button = page.getByRole('button', { name: 'Create account' });
  await verify(ANN);
  let post;
  await page.route('**/sign-up', (route) => void (post = route));
  await page.getByLabel('Password').fill('short');
  await button.click();
  await eventually(async () => expect([!!post, await button.isDisabled()]).toEqual([true, true]));
  await post.continue();
  await shows('output', 'too short');
  await eventually(async () => expect(await button.isDisabled()).toBe(false));
});

it("keeps the proof through React's reset after a refused action", async () => {
  const code = `import { useState } from 'react';
    import { EmailVerification } from '${PACKAGE}/react';
    function SignUp() {
      const [message, setMessage] = useState('');
      const action = async (form) => {
        const response = await fetch('/sign-up', { method: 'POST', body: new URLSearchParams(form) });
        setMessage(response.ok ? 'Welcome!' : (await response.json()).message);
      };
      return <form action={action}>
        <EmailVerification purpose="sign-up" />
        <label>Password <input name="password" /></label><button>Create account</button><output>{message}</output>
      </form>;
    }`;
  await expectSignUp(await openApp(inReact(code, '<SignUp />')));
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
    options: { purposes: ['sign-up', 'verify-email'] },
  });
  await verify(BOB);
  await page.getByRole('button', { name: 'Create account' }).click();
  await shows('body', `"email":"${BOB}"`);
  site.body = afterSignUp;
  await page.goto(site.url);
  await page.locator('#code').fill(await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
});

it.each([
  ['email-verification', 'onverified', 19],
  ['EmailVerification', 'onVerified', 19],
  ['EmailVerification', 'onVerified', 18],
])(
  'makes <%s> a field of react-hook-form, and calls %s, in React %i',
  async (tag, listener, react) => {
    const code = `import { useForm } from 'react-hook-form';
    import '${PACKAGE}/element';
    import { EmailVerification } from '${PACKAGE}/react';
    function SignUp() {
      const { register, handleSubmit, reset, formState } = useForm({ mode: 'onChange', defaultValues: { email_verification_proof: '' } });
      return <form onSubmit={handleSubmit((values) => (window.posted = values))}>
        <${tag} {...register('email_verification_proof', { required: true })} ${listener}={({ detail }) => (window.told = detail)} />
        <button>Create account</button><button type="button" onClick={() => reset()}>Reset</button>
        <output>{formState.isValid ? 'Ready' : 'Waiting'}</output>
      </form>;
    }`;
    const { page, verify, shows } = await openApp(inReact(code, '<SignUp />'), { react });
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
  },
);

it("runs the manual's hook inside a sign-up form, and follows a link", async () => {
  const code = sample('The React hook').replace('https://api.acme.example', '');
  const form =
    '<form method="post" action="/sign-up"><VerifyEmail /><button id="create">Create</button></form>';
  const { site, host, page, shows, newTab } = await openApp(inReact(code, form));
  await page.locator('input').fill(ANN);
  await page.keyboard.press('Enter');
  await shows('label', '6-digit');
  const otp = await host.smtp.nextCode(ANN);

  const otherLink = `${site.url}#email-verification=AAAA.123456`;
  const stranger = await visit(await newPage(), site, otherLink);
  await stranger.shows('main', 'Enter 123456 where you started');
  const waiting = await newTab(otherLink);
  await waiting.shows('label', '6-digit');
  expect(await waiting.page.locator('main').innerText()).not.toContain('123456');
  await newTab(
    `${site.url}#email-verification=${/\b[A-Z]{4}\b/.exec(host.smtp.mails[0].subject)[0]}.${otp}`,
  );
  await shows('main', `${ANN} is verified`);
  await page.locator('#create').click();
  await shows('body', `"email":"${ANN}"`);
  expect(site.signUps).toBe(1);
});

const PRESETS = {
  Bootstrap: {
    classes: { label: 'form-label', input: 'form-control', button: 'btn btn-primary' },
    css: async () =>
      readFileSync(require.resolve('bootstrap/dist/css/bootstrap.css'), 'utf8') +
      sample('Bootstrap', 'docs/browser.md'),
  },
  Tailwind: {
    classes: {
      label: 'mb-2 block text-sm font-medium',
      input: 'w-full rounded-md border border-gray-300 px-3 py-2',
      button: 'rounded-md bg-indigo-600 px-3 py-2 font-semibold text-white',
    },
    css: async (classes) => {
      const base = readFileSync(join(ROOT, 'node_modules/tailwindcss/index.css'), 'utf8');
      return (await compile(base + sample('Tailwind', 'docs/browser.md'))).build(classes);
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
