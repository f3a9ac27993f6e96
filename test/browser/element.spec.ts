import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { en } from '../../browser/src/element/locales/en';
import { LOADERS } from '../../browser/src/element/locales/loaders';
import { messageFor } from '../../browser/src/element/messages';
import { ERRORS } from '../../src/protocol/error-codes';
import { WORDINGS } from '../../src/mail/locales';
import { ANN, otherThan } from '../support/api';
import { newPage, screenshot } from '../support/browser';
import { ROOT, run } from '../support/commands';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { personAt } from '../support/page';
import { eventually, gate } from '../support/waiting';

const DIST = join(ROOT, 'browser/dist');
const STRICT_CSP =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self'; img-src data:; require-trusted-types-for 'script'";
const CSS =
  ':root { color-scheme: light dark; background: Canvas; font-family: sans-serif } body { margin: 16px }';
const ERROR = '[part=error]:not(:empty)';

/** A plain form under a strict CSP, on a phone. */
async function openForm({ options, lang = 'en', form = '', ...pageOptions } = {}) {
  const html = `<!doctype html><html lang="${lang}"><meta charset="utf-8"><title>Sign up</title>
    <meta name="viewport" content="width=device-width"><link rel="icon" href="data:,"><link rel="stylesheet" href="/page.css">
    <script type="module" src="/element.js"></script>
    <main><h1>Sign up</h1><form method="post" action="/sign-up" ${form}>
      <email-verification base-url="/email-verification" purpose="verify-email"></email-verification>
      <p><button id="create">Create account</button></p>
    </form></main>`;
  const configure = (app) => {
    app.useStaticAssets(DIST);
    app.use('/page.css', (_request, response) => response.type('css').send(CSS));
    app.use('/form', (_request, response) =>
      response.set('Content-Security-Policy', STRICT_CSP).send(html),
    );
  };
  const host = await startHost(options, { configure });
  const page = await newPage({ viewport: { width: 320, height: 480 }, ...pageOptions });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()),
  );
  afterTest(() => expect(faults).toEqual([]));
  await page.clock.install();
  await page.goto(`${host.origin}/form`);
  const person = personAt(page);
  return {
    host,
    page,
    ...person,
    async enter(email = ANN) {
      await page.locator('#email').focus();
      await person.type('email', email);
      return host.smtp.nextCode(email);
    },
    async wait(seconds) {
      host.clock.advance(seconds);
      await page.clock.fastForward(seconds * 1000);
    },
  };
}

/** Lets the server answer the next call of /verify, and then has `lose` deal with that answer. */
const loseAnswer = (page, lose = (route) => route.abort('connectionreset')) =>
  page.route('**/verify', (route) => route.fetch().then(() => lose(route)), { times: 1 });

it.each([
  ['en', 'light'],
  ['ko', 'dark'],
  ['ar', 'light'],
])(
  'posts the proof by keyboard alone, with no violation at any step (%s, %s)',
  async (lang, colorScheme) => {
    const { host, page, type, shows, expectAccessible } = await openForm({ lang, colorScheme });
    const words = (await LOADERS[lang]?.())?.default ?? en;
    const check = async (step) => {
      await expectAccessible();
      await screenshot(page, `element-${lang}-${step}`);
    };
    await shows('label', words.emailLabel);
    await check('address');
    await page.keyboard.press('Tab');
    await type('email', 'ann');
    await shows(ERROR, words.email_invalid);
    await check('address-error');
    await type('email', '@example.com');
    const mail = await host.smtp.nextMail(ANN);
    expect(mail.html).toContain(`lang="${lang}"`);
    await shows('[part=hint]', ANN);
    await check('code');
    await type('code', otherThan(mail.otp));
    await shows(ERROR, '4');
    const box = await page.locator(ERROR).boundingBox();
    expect(box.y + box.height).toBeLessThanOrEqual(480);
    expect(
      await page.locator('[part=root]').evaluate((root) => getComputedStyle(root).direction),
    ).toBe(lang === 'ar' ? 'rtl' : 'ltr');
    await check('code-error');
    await type('code', ` ${mail.otp.slice(0, 3)} ${mail.otp.slice(3)}`);
    await shows('[part=done]:focus', ANN);
    await check('done');
    for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await shows('body', `"email":"${ANN}"`);
  },
);

it.each(['', 'novalidate'])('keeps a form %s from being submitted too early', async (form) => {
  const { page, shows, enter } = await openForm({ form });
  await shows('label', 'Email');
  await page.locator('#create').click();
  await shows(ERROR, 'Verify your email address first');
  await enter();
  await page.locator('#create').click();
  await page.locator('#code:focus').waitFor();
  expect(page.url()).toMatch(/form$/);
});

it('gets through when the network drops after the server has answered', async () => {
  const { page, enter, type, shows } = await openForm();
  await page.evaluate(
    "document.addEventListener('verified', ({ detail }) => (window.told = detail))",
  );
  const otp = await enter();
  await loseAnswer(page);
  await type('code', otp);
  await shows('[part=done]', ANN);
  expect(await page.evaluate('told')).toEqual({ email: ANN, proof: expect.any(String) });
});

it('survives a reload at every step, and after a lost answer', async () => {
  const { page, enter, type, shows } = await openForm();
  const otp = await enter();
  await shows('[part=hint]', ANN);
  await page.reload();
  const answered = gate();
  await loseAnswer(page, answered.open);
  await page.locator('#code').focus();
  await type('code', otp);
  await answered.opened;
  await shows('[part~=primary][aria-disabled=true]', 'Checking');
  for (let reload = 0; reload < 2; reload++) {
    await page.reload();
    await shows('[part=done]', ANN);
  }
  await page.locator('#create').click();
  await shows('body', `"email":"${ANN}"`);
});

it('charges one attempt for autofill and a tap', async () => {
  const { host, page, enter, shows } = await openForm();
  const otp = await enter();
  expect(await page.getByLabel('6-digit code').getAttribute('autocomplete')).toBe('one-time-code');
  await page.locator('#code').fill(otherThan(otp));
  for (let tap = 0; tap < 2; tap++) {
    await page.getByRole('button', { name: /Verify|Checking/ }).click({ force: true });
  }
  await shows(ERROR, 'Attempts left: 4');
  expect(host.events.filter(({ type }) => type === 'wrong_guess')).toHaveLength(1);
});

it('keeps the code in hand when the person goes back and types the same address', async () => {
  const { host, page, enter, type, shows, wait } = await openForm();
  const otp = await enter();
  for (const seconds of [0, 61]) {
    await page.getByRole('button', { name: 'Change address' }).click();
    await wait(seconds);
    await type('email', '');
    await shows('[part=hint]', ANN);
  }
  await type('code', otp);
  await shows('[part=done]', ANN);
  expect(host.smtp.mails).toHaveLength(1);
});

it('counts down, and follows a longer code after a resend', async () => {
  const { host, page, enter, type, shows, wait } = await openForm({
    options: { limits: { escalateAfter: 1 } },
  });
  const first = await enter();
  await shows('[part~=resend][aria-disabled=true]', /\([01]:\d\d\)/);
  await wait(300);
  await shows('[part=expiry]', /4:\d\d|5:00/);
  await type('code', otherThan(first));
  await shows(ERROR, 'not right');
  await wait(300);
  await shows(ERROR, 'has expired');
  await page.getByRole('button', { name: 'Send a new code', exact: true }).click();
  await shows('label', '9-digit code');
  await shows('[role=status]', 'on its way');
  await type('code', await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
  await wait(900);
  await shows(ERROR, 'Start again');
});

it('asks for the address to be checked after a bounce, and offers the likely one', async () => {
  const { host, page, enter, shows, expectAccessible } = await openForm({
    options: { delivery: { mode: 'inline' } },
  });
  await enter('ann@gmial.com');
  await shows('[part=hint]', 'gmial');
  await host.service.reportBounce({ id: host.events.at(-1).id });
  await page.evaluate("dispatchEvent(new Event('focus'))");
  await shows(ERROR, 'Check the address');
  await expectAccessible();
  await screenshot(page, 'element-bounce');
  await page.getByRole('button', { name: 'Did you mean ann@gmail.com' }).click();
  await shows('[part=hint]', 'ann@gmail.com');
});

it("sends the page's headers and fields, and keeps its words and an address as text", async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const beforeRequest = jest.fn();
  const { page, enter, shows } = await openForm({ options: { beforeRequest } });
  await page.locator('email-verification').evaluate((element, sentTo) => {
    Object.assign(element, {
      headers: { 'X-Team': 'acme' },
      fields: async () => ({ captcha: 'solved' }),
      messages: { sentTo },
    });
  }, `${markup} {email}`);
  const address = "&lt&amp'{reference}@example.com";
  await enter(address);
  await shows('[part=hint]', `${markup} ${address}`);
  expect(await page.locator('img').count()).toBe(0);
  expect(beforeRequest.mock.calls[0][0].request).toMatchObject({
    headers: { 'x-team': 'acme' },
    body: { captcha: 'solved' },
  });
});

it("follows the page's language, and loads only that one", async () => {
  const { page, shows } = await openForm();
  await shows('label', 'Email address');
  const loaded = [];
  page.on('request', (request) => loaded.push(request.url()));
  await page.evaluate("document.documentElement.lang = 'zh-TW'");
  await shows('label', '電子郵件地址');
  await eventually(() => expect(loaded).toEqual([expect.stringContaining('zh-Hant')]));
});

it("has the mail's languages, each with every message and its placeholders", async () => {
  expect(['en', ...Object.keys(LOADERS)]).toEqual(Object.keys(WORDINGS));
  const shapeOf = (messages) =>
    Object.entries<string>(messages).map(([name, text]) => [name, text.match(/\{\w+\}/g)]);
  for (const load of Object.values(LOADERS)) {
    expect(shapeOf((await load()).default)).toEqual(shapeOf(en));
  }
});

it("has a plain message for every error, and shows a hook's own", () => {
  const said = (errorCode) =>
    messageFor({ errorCode, message: 'From the server', details: {} }, en);
  const codes = [...Object.keys(ERRORS), 'network_error', 'unexpected_response'];
  expect(codes.filter((errorCode) => !Object.values(en).includes(said(errorCode)))).toEqual([]);
  expect(said('captcha_failed')).toBe('From the server');
});

it('takes at most 12 kB gzipped with English', () => {
  const shared = readdirSync(join(DIST, 'chunks')).filter((name) => name.startsWith('chunk-'));
  const files = ['element.js', ...shared.map((name) => `chunks/${name}`)];
  expect(
    files.reduce((bytes, name) => bytes + gzipSync(readFileSync(join(DIST, name))).length, 0),
  ).toBeLessThanOrEqual(12_000);
});

it('can be imported and rendered on a server', async () => {
  const script = `
    import { createElement } from 'react';
    import { renderToString } from 'react-dom/server';
    import './browser/dist/element.js';
    import { useEmailVerification } from './browser/dist/react.js';
    console.log(renderToString(createElement(() => useEmailVerification({ baseUrl: '/' }).step)));`;
  expect(await run(process.execPath, ['--input-type=module', '--eval', script])).toBe('address\n');
});
