// The accounts example, changed as the manual says, so that it signs nobody in until verified.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NestFactory } from '@nestjs/core';
import { AccountsModule } from '../../example/accounts/accounts.module';
import { AppModule } from '../../example/accounts/app.module';
import { Config } from '../../example/accounts/config';
import { ActivateAccount, ActivationController } from '../../example/accounts/variants/activation';
import { globalGuard } from '../../example/accounts/variants/global-guard';
import { ANN, BOB, JWT_SECRET, PASSWORD, startAccounts, succeeded } from '../accounts/support';
import { outcome } from '../support/api';
import { newPage, screenshot } from '../support/browser';
import { ROOT } from '../support/commands';
import { codeBlocks } from '../support/markdown';
import { personAt } from '../support/page';
import { ERROR } from '../support/sign-up-page';

const EXAMPLE = join(ROOT, 'example/accounts');
const TAGS = codeBlocks('docs/purposes.md', 'html').find((code) => code.includes('activate-'));
const SETTINGS = {
  APP_URL: 'https://acme.example',
  MAIL_FROM: 'no-reply@acme.example',
  EMAIL_VERIFICATION_PEPPER: JWT_SECRET,
};

// Of two routes with one path, Nest takes the first.
Reflect.getMetadata('controllers', AccountsModule).unshift(ActivationController);
Reflect.getMetadata('providers', AccountsModule).push(ActivateAccount, globalGuard);

async function startApp() {
  const api = await startAccounts(SETTINGS, async (env) => {
    const config = new Config(env);
    const app = await NestFactory.create(AppModule.forRoot(config), { logger: false });
    app.set('trust proxy', 'loopback');
    for (const name of ['login', 'register']) {
      const html = readFileSync(join(EXAMPLE, `public/${name}.html`), 'utf8');
      app.use(`/${name}`, (_, response) => response.send(html.replace('<form', `${TAGS}$&`)));
      app.use(`/js/${name}.js`, (_, response) =>
        response.type('js').send(readFileSync(join(EXAMPLE, 'variants/activation-page.js'))),
      );
    }
    app.useStaticAssets(join(EXAMPLE, 'public'), { extensions: ['html'] });
    await app.listen(0, '127.0.0.1');
    config.appUrl = await app.getUrl();
    return app;
  });
  const register = (email, password = PASSWORD) =>
    api.call('POST /auth/register', { email, password });
  return { ...api, register };
}

async function openBrowser({ origin }, url) {
  const page = await newPage({ baseURL: origin });
  await page.goto(url);
  async function submit(email) {
    await page.locator('main > form [name=email]').fill(email);
    await page.locator('main > form [name=password]').fill(PASSWORD);
    await page.keyboard.press('Enter');
  }
  return { ...personAt(page), page, submit };
}

it.each([
  ['ts', 'activation.ts'],
  ['js', 'activation-page.js'],
])('shows the %s file as the example has it', (language, file) => {
  const shown = codeBlocks('docs/purposes.md', language).at(-1);
  expect(shown.replace(/.*\n/, '')).toBe(readFileSync(join(EXAMPLE, 'variants', file), 'utf8'));
});

it('gives a token only for the password, and a session only once verified', async () => {
  const api = await startApp();
  const first = succeeded(await api.register(ANN));
  const refused = [
    await api.register(ANN, 'another password'),
    await api.login(ANN, 'another password'),
    await api.request('activate-account', ANN),
  ];
  expect(refused.map(outcome)).toEqual(['409', '401', '401 sign_in_required']);
  expect(JSON.stringify(refused.map(({ body }) => body))).not.toMatch(/token/i);

  const second = succeeded(await api.login(ANN));
  expect([first, second].flatMap(Object.keys)).toEqual(['verificationToken', 'verificationToken']);
  const { otp } = await api.smtp.nextMail(ANN);
  succeeded(await api.verify({ token: second.verificationToken, otp }));
  const { accessToken } = succeeded(await api.login(ANN));
  expect(await api.me(accessToken)).toMatchObject({ email: ANN, verified: true });
  expect(api.smtp.mails).toHaveLength(1);
});

it('verifies no account that has another address by now', async () => {
  const api = await startApp();
  const { verificationToken: token } = succeeded(await api.register(ANN));
  const { id } = await api.users.findByEmail(ANN);
  await api.users.updateIf({ id }, { email: BOB });
  const { otp } = await api.smtp.nextMail(ANN);
  expect(outcome(await api.verify({ token, otp }))).toBe('409');
  expect(await api.users.findByEmail(BOB)).toMatchObject({ verified: false });
});

it("lets the owner open a squatter's link with no harm, and take the account by a reset", async () => {
  const api = await startApp();
  const { verificationToken: token } = succeeded(await api.register(ANN));
  const { otp, text } = await api.smtp.nextMail(ANN);
  const { page } = await openBrowser(api, /http\S+/.exec(text)[0]);
  await page.waitForLoadState('networkidle');
  expect(await api.users.findByEmail(ANN)).toMatchObject({ verified: false });

  succeeded(await api.reset(await api.proof('reset-password', ANN)));
  expect(outcome(await api.login(ANN))).toBe('401');
  expect(outcome(await api.verify({ token, otp }))).toBe('410 token_invalid');
});

it('goes on beside the login form, and leaves nothing in the browser once signed in', async () => {
  const api = await startApp();
  const { page, submit, shows } = await openBrowser(api, '/register');
  const goBack = () => page.locator('[part~=back]:visible').click();
  await submit(ANN);
  await page.waitForURL('/login');
  await shows('[part=hint]', ANN);
  await screenshot(page, 'accounts-activation');
  await goBack();

  // Both logins get the same token.
  await submit(ANN);
  await goBack();
  await submit(ANN);
  await page.locator('#code').fill((await api.smtp.nextMail(ANN)).otp);
  await shows('[part=done]', `${ANN} is verified.`);
  await submit(ANN);
  await page.waitForURL('/');
  expect(await page.evaluate('JSON.stringify([localStorage, sessionStorage])')).not.toContain(ANN);
  expect(api.smtp.mails).toHaveLength(1);
});

it('says why a challenge has ended, and leads back to the login', async () => {
  const api = await startApp();
  const { page, submit, shows } = await openBrowser(api, '/register');
  await submit(ANN);
  await page.waitForURL('/login');
  await shows('[part=hint]', ANN);
  await api.service.revoke({ email: ANN });
  await page.locator('#code').fill('000000');
  await shows(ERROR, 'This attempt has expired');
  await page.getByRole('button', { name: 'Send me a code' }).click();
  await shows(ERROR, 'Sign in first');
});

it("shows the link's code on a second device, and finishes it after the password", async () => {
  const api = await startApp();
  succeeded(await api.register(ANN));
  const { otp, text } = await api.smtp.nextMail(ANN);
  const { page, submit, shows } = await openBrowser(api, /http\S+/.exec(text)[0]);
  await shows('[part=link-code]', otp);
  await submit(ANN);
  await shows('[part=done]', `${ANN} is verified.`);
  await submit(ANN);
  await page.waitForURL('/');
});
