import { start } from '../../example/start';
import { ANN } from '../support/api';
import { newPage, screenshot } from '../support/browser';
import { scratchFolder } from '../support/databases';
import { afterTest } from '../support/disposal';
import { personAt } from '../support/page';
import { startSmtp } from '../support/smtp';

async function openDemo({ env, ...pageOptions } = {}) {
  const app = await start({ PORT: '0', ...env });
  afterTest(() => app.close());
  const page = await newPage(pageOptions);
  const crashes = [];
  page.on('pageerror', (error) => crashes.push(error.message));
  afterTest(() => expect(crashes).toEqual([]));
  const origin = await app.getUrl();
  await page.goto(origin);

  await page.locator('#email').focus();
  const person = personAt(page);
  return {
    page,
    origin,
    ...person,
    code: async () => {
      await person.shows('#inbox-news', '1 email');
      return page.frameLocator('#mail').locator('.code').innerText();
    },
  };
}

it('signs up on a phone, and keeps the proof through a refused name', async () => {
  const { page, type, code, shows, expectAccessible } = await openDemo({
    viewport: { width: 320, height: 740 },
    colorScheme: 'dark',
  });
  await type('email', ' Ann@Example.com');
  const otp = await code();
  await expectAccessible();
  await screenshot(page, 'phone');
  await type('code', otp);
  await type('name', 'A');
  await shows('#outcome', '2 to 80 characters');
  await type('name', 'nn');
  await shows('#outcome', 'Welcome, Ann');
  await shows('#row', 'spent');
  await shows('[for=email]', 'Email address');
});

it('shows an intercepted code refused, and a row without it', async () => {
  const { page, type, code, shows } = await openDemo();
  await type('email', ANN);
  const otp = await code();
  await page.getByRole('button', { name: 'Someone reads the code' }).click();
  await shows(
    '#interception',
    /Refused: token_invalid[^]*Refused: otp_incorrect[^]*lost no attempt/,
  );
  await shows('#row', /Code \(HMAC\)\s+[0-9a-f]{24}/);
  await shows('#row', 'email sent');
  expect(await page.locator('#row').innerText()).not.toMatch(new RegExp(`\\b${otp}\\b`));

  await page.locator('#code').focus();
  await type('code', otp);
  await shows('[part=done]', ANN);
});

it("shows a scanner's visit changing nothing, and then finishes by the email's link", async () => {
  const { page, type, code, shows } = await openDemo({ viewport: { width: 1200, height: 1200 } });
  await type('email', ANN);
  const otp = await code();
  await shows('#row', 'email sent');
  await page.getByRole('button', { name: 'A scanner opens the link' }).click();
  await page.frameLocator('#scanner').getByText(otp).waitFor();
  await shows('#interception', 'The stored row is unchanged');
  await page.locator('#code').focus();
  await page.keyboard.type(otp.slice(0, 3));
  await screenshot(page, 'demo');

  await page.frameLocator('#mail').getByRole('link').click();
  await shows('[part=done]', ANN);
  await shows('#row', 'verified');
});

it('keeps markup-like input as text', async () => {
  const { page, type, code, shows } = await openDemo();
  const [markup, address] = ['<img src=x onerror=alert(1)>', "&lt&amp'{{x}}@example.com"];
  await type('email', address);
  const otp = await code();
  for (const selector of ['[part=hint]', '#mails', '#row']) await shows(selector, address);
  await type('code', otp);
  await type('name', markup);
  await shows('#outcome', `Welcome, ${markup}`);
  expect(await page.locator('img').count()).toBe(0);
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
  await type('code', await smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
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
