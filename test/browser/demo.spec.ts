import { start } from '../../example/start';
import { ERRORS } from '../../src/common/error-codes';
import { ANN, otherThan } from '../support/api';
import { newPage, screenshot, scrollsSideways } from '../support/browser';
import { testClock } from '../support/clock';
import { scratchFolder } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';

async function openDemo({ env, ...pageOptions } = {}) {
  const clock = testClock();
  const app = await start({ PORT: '0', ...env }, clock);
  afterTest(() => app.close());
  const page = await newPage(pageOptions);
  const crashes = [];
  page.on('pageerror', (error) => crashes.push(error.message));
  afterTest(() => expect(crashes).toEqual([]));
  await page.clock.install();
  const origin = await app.getUrl();
  await page.goto(origin);

  const shows = (selector, text) =>
    eventually(async () => expect(await page.locator(selector).innerText()).toMatch(text));
  return {
    page,
    origin,
    shows,
    /** Types into whatever has the focus, once that is the field `id`, and presses Enter. */
    type: async (id, text) => {
      await page.locator(`#${id}:focus`).waitFor();
      await page.keyboard.insertText(text);
      await page.keyboard.press('Enter');
    },
    code: async (mails = 1) => {
      await shows('#inbox-news', `${mails} mail`);
      return page.frameLocator('#mail').locator('.code').innerText();
    },
    wait: async (seconds) => {
      clock.advance(seconds);
      await page.clock.fastForward(seconds * 1000);
    },
  };
}

it('signs up by keyboard alone, through a paste and two reloads', async () => {
  const { page, type, code, shows } = await openDemo();
  await type('email', ' Ann@Example.com');
  const otp = await code();
  await page.reload();
  await shows('#code-hint', ANN);
  await shows('#delivery', 'Sent');
  expect(await page.getByLabel('6-digit code').getAttribute('autocomplete')).toBe('one-time-code');

  await type('otp', ` ${otp.slice(0, 3)} ${otp.slice(3)} `);
  await shows('#name-hint', ANN);
  await page.reload();
  await type('name', 'A');
  await shows('#error', '2 to 80 characters');
  await type('name', 'Ann');
  await shows('#welcome:focus', 'Welcome, Ann');
  await shows('#row', 'proofUsed: true');
});

it('explains a wrong code at phone width, and starts again after the last', async () => {
  const { page, type, code, shows } = await openDemo({
    viewport: { width: 360, height: 740 },
    colorScheme: 'dark',
  });
  await type('email', ANN);
  const wrong = otherThan(await code());
  await type('otp', '12');
  await shows('[role=alert]', 'must be 6 digits');
  for (const left of ['4', '3', '2', '1']) {
    await type('otp', wrong);
    await shows('[role=alert]', `not right. Attempts left: ${left}`);
    await shows('#attempts', left);
  }
  expect(await page.locator('#otp').getAttribute('aria-invalid')).toBe('true');
  expect(await scrollsSideways(page)).toBe(false);
  await page.locator('#mail').scrollIntoViewIfNeeded();
  await screenshot(page, 'phone');
  await page.locator('#otp').focus();
  await type('otp', wrong);
  await shows('[role=alert]', 'Too many wrong codes');
  await page.locator('#email:focus').waitFor();
});

it('counts down, and resends after the code has expired', async () => {
  const { page, type, code, shows, wait } = await openDemo();
  await type('email', ANN);
  const first = await code();
  await shows('#resend[aria-disabled=true]', /in [01]:\d\d/);
  await wait(300);
  await shows('#expiry', /^(4:\d\d|5:00)$/);
  await wait(300);
  await shows('#expiry', 'Expired');
  await type('otp', first);
  await shows('#error', 'has expired');

  await page.getByRole('button', { name: 'Send a new code', exact: true }).click();
  await page.locator('#otp').fill(await code(2));
  await page.getByRole('button', { name: 'Verify', exact: true }).click();
  await shows('#name-hint', ANN);
});

it('shows an intercepted code refused, and a row without it', async () => {
  const { page, type, code, shows } = await openDemo();
  await type('email', ANN);
  const otp = await code();
  await page.getByRole('button', { name: 'Someone read this mail' }).click();
  await shows(
    '#interception',
    /Refused: token_invalid[^]*Refused: otp_incorrect[^]*lost no attempt/,
  );
  await shows('#row', /codeDigest":"[0-9a-f]{64}/);
  await shows('#delivery', 'Sent');
  expect(await page.locator('#row').innerText()).not.toMatch(new RegExp(`\\b${otp}\\b`));
  await screenshot(page, 'demo');

  await page.locator('#otp').focus();
  await type('otp', otp);
  await shows('#name-hint', ANN);
});

it('keeps markup-like input as text', async () => {
  const { page, type, code, shows } = await openDemo();
  const [markup, address] = ['<img src=x onerror=alert(1)>', "&lt&amp'{{x}}@example.com"];
  await type('email', `${markup}@example.com`);
  await shows('#error', 'angle brackets');
  await type('email', address);
  const otp = await code();
  for (const selector of ['#address', '#mails', '#row']) await shows(selector, address);
  await type('otp', otp);
  await type('name', markup);
  await shows('#welcome', `Welcome, ${markup}`);
  expect(await page.locator('img').count()).toBe(0);
});

it('follows otp_length, and has a message of its own for every error', async () => {
  const { page, type, shows } = await openDemo();
  await page.route('**/request', async (route) =>
    route.fulfill({
      status: 202,
      json: { ...(await (await route.fetch()).json()), otp_length: 9 },
    }),
  );
  await type('email', ANN);
  await shows('#otp-label', '9-digit code');
  const messages = await page.evaluate(
    `import('./messages.js').then(({ messageFor }) => ${JSON.stringify([...Object.keys(ERRORS), 'network_error', 'unknown'])}
      .map((errorCode) => messageFor({ errorCode, message: errorCode, details: {} })))`,
  );
  expect(new Set(messages).size).toBe(messages.length);
});

it('serves Swagger UI', async () => {
  const { page, shows } = await openDemo();
  await page.getByRole('link', { name: 'Swagger UI' }).click();
  await shows('body', 'Trade the token and the code for a proof');
});

it('shows neither inbox nor rows of real services', async () => {
  const smtp = await startSmtp();
  const { page, origin, type, shows } = await openDemo({ env: { SMTP_URL: smtp.url } });
  await type('email', ANN);
  await type('otp', await smtp.nextCode(ANN));
  await shows('#name-hint', ANN);
  expect(await page.locator('section:visible').count()).toBe(1);

  const withDatabase = await openDemo({
    env: { DATABASE_URL: `sqlite:${scratchFolder()}/demo.sqlite` },
  });
  const answers = await Promise.all(
    [`${origin}/demo/inbox`, `${origin}/demo/rows`, `${withDatabase.origin}/demo/rows`].map((url) =>
      fetch(url),
    ),
  );
  expect(answers.map(({ status }) => status)).toEqual([404, 404, 404]);
});
