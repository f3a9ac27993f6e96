import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { en } from '../../browser/src/element/locales/en';
import { LOADERS } from '../../browser/src/element/locales/loaders';
import { messageFor } from '../../browser/src/element/messages';
import { ERRORS } from '../../src/protocol/error-codes';
import { WORDINGS } from '../../src/mail/locales';
import { ANN, otherThan } from '../support/api';
import { screenshot } from '../support/browser';
import { run } from '../support/commands';
import { DIST, ERROR, openForm } from '../support/sign-up-page';
import { eventually, gate } from '../support/waiting';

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

it('gets through when the network drops after the server has answered', async () => {
  const { page, enter, type, shows } = await openForm();
  await page.evaluate(
    "document.addEventListener('verified', ({ detail }) => (window.told = detail))",
  );
  const otp = await enter();
  await loseAnswer(page);
  await type('code', otp);
  await shows('[part=done]', ANN);
  expect(await page.evaluate('told')).toEqual({
    email: ANN,
    proof: expect.any(String),
    source: 'code',
  });
});

it('survives a reload at every step, and after a lost response', async () => {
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
  expect(await page.locator('[part=code-step]').innerText()).not.toMatch(/Expires|spam/);
  await wait(300);
  await shows('[part=spam-hint]', 'spam folder');
  await shows('[part~=resend]', /^Send a new code$/);
  await shows('[part=expiry]', /4:\d\d|5:00/);
  await type('code', otherThan(first));
  await shows(ERROR, 'not right');
  await wait(300);
  await shows(ERROR, 'has expired');
  await shows('[part~=primary]', /^Send a new code$/);
  await screenshot(page, 'element-expired');
  await page.getByRole('button', { name: 'Send a new code', exact: true }).click();
  await shows('label', '9-digit code');
  await shows('[role=status]', 'on its way');
  await type('code', await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
  await wait(900);
  await shows(ERROR, 'Verify your address again');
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

it('offers a likely address before the email goes, and clears an error once it is corrected', async () => {
  const { host, page, type, shows } = await openForm();
  await page.locator('#email').focus();
  await type('email', 'ann');
  await shows(ERROR, 'Enter an email address');
  await page.keyboard.insertText('@gmial.com');
  expect(await page.locator(`${ERROR}, [aria-invalid=true]`).count()).toBe(0);
  await shows('[part~=suggestion]', 'Did you mean ann@gmail.com?');
  await screenshot(page, 'element-suggestion');
  await page.getByRole('button', { name: 'Did you mean' }).click();
  const otp = await host.smtp.nextCode('ann@gmail.com');
  expect(host.smtp.mails).toHaveLength(1);

  await type('code', otherThan(otp));
  await shows(ERROR, 'not right');
  await page.keyboard.type('1');
  expect(await page.locator(`${ERROR}, [aria-invalid=true]`).count()).toBe(0);
});

it('takes the code out of a pasted sentence, unless that holds two', async () => {
  const { host, page, enter, type, shows } = await openForm();
  const otp = await enter();
  await type('code', `${otherThan(otp)} or ${otp}`);
  await page.keyboard.press('Enter');
  await shows(ERROR, 'Enter all 6 digits');
  expect(await page.locator('[part=slots]').isVisible()).toBe(false);
  await page.locator('#code').fill('12');
  await type('code', `Your code is ${otp}. It expires in 10 minutes.`);
  await shows('[part=done]', ANN);
  expect(host.events.filter(({ type }) => type === 'wrong_guess')).toEqual([]);
});

it.each([6, 9, 12])(
  'shows %i digits in slots at 320 px, and edits the slot that is pressed',
  async (otpLength) => {
    const { page, enter, type, expectAccessible } = await openForm({ options: { otpLength } });
    await enter();
    const digits = '888888888888'.slice(0, otpLength - 1);
    await type('code', digits);
    const slots = page.locator('[part~=slot]');
    expect(await slots.allInnerTexts()).toEqual([...digits.split(''), '']);
    expect(
      await slots.evaluateAll(
        (all) => all.filter((slot) => slot.scrollWidth > slot.clientWidth).length,
      ),
    ).toBe(0);
    await expectAccessible();
    await screenshot(page, `element-slots-${otpLength}`);
    await slots.nth(2).click({ force: true });
    await page.keyboard.type('1');
    expect(await page.locator('#code').inputValue()).toBe(`881${digits.slice(3)}`);
    expect(await slots.nth(3).getAttribute('part')).toContain('active-slot');
  },
);

it.each(['#eee', 'oklch(0.93 0.01 260)'])(
  'has enough contrast on a dark page with no color-scheme and text of %s',
  async (color) => {
    const css = `body { background: #222; color: ${color}; font-family: sans-serif }`;
    const { page, enter, type, shows, expectAccessible } = await openForm({ css });
    const otp = await enter();
    await type('code', otherThan(otp));
    await shows(ERROR, 'not right');
    await expectAccessible();
    await screenshot(page, 'element-dark-page');
  },
);

it('follows a change of theme', async () => {
  const { page, shows, expectAccessible } = await openForm({
    css: '.night { background: #222; color: #eee }',
  });
  await shows('label', 'Email address');
  await page.evaluate("document.body.className = 'night'");
  await page.locator('[part=root].dark').waitFor();
  await expectAccessible();
});

it('draws nothing while nothing counts down', async () => {
  const { page, verify } = await openForm();
  const drawsInAMinute = async () => {
    await page.clock.runFor(1000);
    await page.evaluate(`window.draws = 0;
      new MutationObserver(() => draws++).observe(document.querySelector('email-verification').shadowRoot, { attributes: true, childList: true, subtree: true })`);
    await page.clock.runFor(60_000);
    return page.evaluate('draws');
  };
  expect(await drawsInAMinute()).toBe(0);
  await verify();
  expect(await drawsInAMinute()).toBe(0);
});

it.each([
  [360, '', 328],
  [1200, '', 480],
  [1200, 'email-verification { max-width: none }', 1168],
])('on a page of %i px with the style "%s" is %i px wide', async (width, style, expected) => {
  const { page, enter, expectAccessible } = await openForm({
    viewport: { width, height: 640 },
    css: `body { margin: 16px; font-family: sans-serif } ${style}`,
  });
  await enter();
  const widthOf = async (selector) => (await page.locator(selector).boundingBox()).width;
  expect(await widthOf('[part~=primary]:visible')).toBe(expected);
  expect(await widthOf('[part=slots]')).toBe(Math.min(expected, 480));
  await expectAccessible();
  await screenshot(page, `element-width-${expected}`);
});

it.each([3_600_000, -3_600_000])(
  'keeps a live attempt when the device clock jumps by %i ms',
  async (jumpMs) => {
    const { page, enter, type, shows } = await openForm();
    const jump = async () => page.clock.setSystemTime((await page.evaluate('Date.now()')) + jumpMs);
    const otp = await enter();
    await shows('[part=hint]', ANN);
    await jump();
    await page.reload();
    await shows('[part~=resend]', /\((0:\d\d|1:00)\)/);
    await Promise.all([page.waitForResponse('**/status'), jump()]);
    await shows('[part~=resend]', /\((0:\d\d|1:00)\)/);
    expect(await page.locator(ERROR).count()).toBe(0);
    await page.locator('#code').focus();
    await type('code', otp);
    await shows('[part=done]', ANN);
    await Promise.all([page.waitForResponse('**/verify'), jump()]);
    await page.locator('#create').click();
    await shows('body', `"email":"${ANN}"`);
  },
);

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

it("has the email's languages, each with every message and its placeholders", async () => {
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

it.each(['element.js', 'served.js'])('keeps %s in one file of under 24 kB gzipped', (name) => {
  const script = readFileSync(join(DIST, name), 'utf8');
  expect(script).not.toMatch(/from"\./);
  expect(gzipSync(script).length).toBeLessThan(24_000);
});

it('has errors that are instances of the exported class', async () => {
  const { page, type, shows } = await openForm();
  await page.locator('#email').focus();
  await type('email', 'ann');
  await shows(ERROR, 'Enter an email address');
  const check = `import('/index.js').then(({ EmailVerificationClientError }) =>
    [document.querySelector('email-verification').state.error, new Error()].map((error) => error instanceof EmailVerificationClientError))`;
  expect(await page.evaluate(check)).toEqual([true, false]);
});

it('finds the routes beside its script only when the module serves it', async () => {
  const served = readFileSync(join(DIST, 'served.js'), 'utf8');
  const plain = readFileSync(join(DIST, 'element.js'), 'utf8');
  const files = { '/v1/verify/element.js': served, '/assets/element.js': plain };
  const { site, page, type } = await openForm({ files });
  const paths = [];
  for (site.script of Object.keys(files)) {
    await page.reload();
    await page.locator('#email').focus();
    const [response] = await Promise.all([page.waitForResponse('**/request'), type('email', ANN)]);
    paths.push(new URL(response.url()).pathname);
  }
  expect(paths).toEqual(['/v1/verify/request', '/email-verification/request']);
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
