import { ANN } from '../support/api';
import { newPage } from '../support/browser';
import { afterTest } from '../support/disposal';
import { codeBlocks } from '../support/markdown';
import { personAt } from '../support/page';
import { startRecipes } from '../support/samples';
import { ERROR } from '../support/sign-up-page';
import { VerificationPurpose } from '../../src';

const FORM = codeBlocks('docs/recipes.md', 'html').find((code) => code.includes('altcha-widget'));
const env = { ALTCHA_SECRET: 'a secret of these tests' };

/** Opens `html` in an app that has the manual's recipe. `calls` lists each `/request` and `/resend`. */
async function open(html, providers) {
  const configure = (app) =>
    app.use('/page', (_request, response) => response.send(`<!doctype html>${html}`));
  const host = await startRecipes(['Captcha'], {}, { env, configure, providers });
  const page = await newPage();
  const [calls, faults] = [[], []];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== host.origin) faults.push(request.url());
  });
  page.on('response', (response) => {
    const route = /\/(request|resend)$/.exec(response.url())?.[1];
    if (route) calls.push(`${route} ${response.status()}`);
  });
  afterTest(() => expect(faults).toEqual([]));
  await page.clock.install();
  await page.goto(`${host.origin}/page`);
  const person = personAt(page);
  async function enter(email) {
    await page.locator('#email').fill(email);
    await page.keyboard.press('Enter');
  }
  return { host, page, calls, enter, ...person };
}

it('solves a captcha for the first request and for a corrected address, and none for a resend', async () => {
  const { host, page, calls, enter, shows, type } = await open(FORM);
  await enter('anm@example.com');
  await shows('[part=hint]', 'anm@example.com');

  await page.locator('[part~=back]:visible').click();
  await enter(ANN);
  await shows('[part=hint]', ANN);
  await host.smtp.nextCode(ANN);

  await page.route('**/captcha', (route) => route.abort());
  host.clock.advance(60);
  await page.clock.fastForward(60_000);
  await page.locator('[part~=resend]').click();
  await type('code', await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
  expect(calls).toEqual(['request 202', 'request 202', 'resend 202']);

  // By now the widget's last answer has expired.
  await page.clock.fastForward(601_000);
  const posted = page.waitForRequest('**/sign-up');
  await page.getByText('Create account').click();
  expect((await posted).postData()).toMatch(/^email_verification_proof=[^&]+$/);
});

it('shows a refusal, and solves a new captcha at the next try', async () => {
  const { host, page, calls, enter, shows } = await open(FORM);
  // Someone else spends the answer first.
  const spend = async (route) => {
    await host.request('bob@example.com', {}, { altcha: route.request().postDataJSON().altcha });
    await route.continue();
  };
  await page.route('**/request', spend, { times: 1 });
  await enter(ANN);
  await shows(ERROR, 'The captcha failed. Try again.');

  await page.route('**/captcha', (route) => route.abort(), { times: 1 });
  const refused = page.waitForResponse('**/request');
  await enter(ANN);
  await refused;
  await shows(ERROR, 'The captcha failed. Try again.');

  await enter(ANN);
  await shows('[part=hint]', ANN);
  expect(calls).toEqual(['request 403', 'request 403', 'request 202']);
});

it('gives up on a captcha that never arrives, and solves one at the next try', async () => {
  const { page, calls, enter, shows } = await open(FORM);
  await page.route('**/captcha', () => undefined, { times: 1 });
  const stalled = page.waitForRequest('**/captcha');
  await enter(ANN);
  await stalled;
  await page.clock.fastForward(30_000);
  await shows(ERROR, 'The captcha failed. Try again.');

  await enter(ANN);
  await shows('[part=hint]', ANN);
  expect(calls).toEqual(['request 403', 'request 202']);
});

it('solves a captcha for auto-send', async () => {
  const autoSending = FORM.replace('<email-verification', `$& email="${ANN}" auto-send`);
  const { calls, shows } = await open(autoSending);
  await shows('[part=hint]', ANN);
  expect(calls).toEqual(['request 202']);
});

it("needs no widget on a signed-in user's page", async () => {
  @VerificationPurpose('verify-email')
  class VerifyEmail {
    currentUserId = () => 'ann';
  }
  const html = `<script type="module" src="/email-verification/element.js"></script>
    <email-verification email="${ANN}" readonly auto-send></email-verification>`;
  const { calls, shows } = await open(html, [VerifyEmail]);
  await shows('[part=hint]', ANN);
  expect(calls).toEqual(['request 202']);
});
