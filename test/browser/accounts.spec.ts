import { NestFactory } from '@nestjs/core';
import { start } from '../../example/accounts/start';
import { useCookieSessions } from '../../example/accounts/variants/cookie-sessions';
import { clientOf, succeeded } from '../accounts/support';
import { newPage, screenshot } from '../support/browser';
import { afterTest } from '../support/disposal';
import { personAt } from '../support/page';
import { eventually } from '../support/waiting';

const [TYPO, ANN, BOB] = ['ann@exmaple.com', 'ann@example.com', 'bob@example.com'];
// It would become `<` and `&` if a page took it for markup.
const NEW_ADDRESS = 'ann&lt&amp@example.com';
const [PASSWORD, NEW_PASSWORD] = ['the first password', 'the second password'];
const PHONE = { viewport: { width: 320, height: 740 }, colorScheme: 'dark' };

async function startApp() {
  const app = await start({ PORT: '0' });
  afterTest(() => app.close());
  const origin = await app.getUrl();
  const inbox = async () => (await fetch(`${origin}/demo/inbox`)).json();
  const read = new Set();
  const nextMail = (address) =>
    eventually(async () => {
      const { id, subject, text } = (await inbox()).findLast(
        (mail) => mail.to === address && !read.has(mail.id),
      );
      read.add(id);
      return { subject, otp: /\d{6,}/.exec(text)?.[0], link: /http:\S+/.exec(text)?.[0] };
    }, 15_000);
  return { origin, inbox, nextMail };
}

/** A browser with a profile of its own. A script's error or a breach of the CSP fails the test. */
async function openBrowser(origin, options) {
  const page = await newPage({ baseURL: origin, ...options });
  const problems = [];
  page.on('pageerror', ({ message }) => problems.push(message));
  page.on('console', (line) => /Content Security/.test(line.text()) && problems.push(line.text()));
  afterTest(() => expect(problems).toEqual([]));
  const person = personAt(page);
  const main = page.getByRole('main');
  const press = (name) => main.getByRole('button', { name, exact: true }).click();
  return {
    ...person,
    page,
    press,
    follow: (name) => main.getByRole('link', { name }).click(),
    async submit(fields, button) {
      await page.waitForLoadState();
      for (const [name, value] of Object.entries(fields)) {
        await page.locator(`main form > label > [name=${name}]`).fill(value);
      }
      await press(button);
    },
    /** As a click in a mail app does, it loads the page anew. */
    async open(link) {
      await page.goto('about:blank');
      await page.goto(link);
    },
    async look(name) {
      await person.expectAccessible();
      await screenshot(page, `accounts-${name}`);
    },
  };
}

it('goes through every flow, with each link opened in a second browser', async () => {
  const { origin, inbox, nextMail } = await startApp();
  const [laptop, phone] = [await openBrowser(origin), await openBrowser(origin, PHONE)];

  // Register with a mistyped address, and correct it.
  await laptop.page.goto('/');
  await laptop.follow('Create an account');
  await laptop.shows('h1', 'Create your account');
  await laptop.look('register');
  await laptop.submit({ email: TYPO, password: PASSWORD }, 'Create account');
  await laptop.shows('[part=hint]', TYPO);
  await laptop.page.getByText('Wrong address?').click();
  await laptop.shows('aside', TYPO);
  await laptop.look('correct');
  await laptop.submit({ email: ANN }, 'Use this address');
  await laptop.shows('[part=hint]', ANN);

  // The link only shows its code until the phone is signed in, and then it finishes.
  const welcome = await nextMail(ANN);
  await phone.open(welcome.link);
  await phone.shows('[part=link-code]', welcome.otp);
  await phone.look('link');
  await phone.follow('Sign in');
  await phone.shows('h1', 'Sign in');
  await phone.look('login');
  await phone.submit({ email: ANN, password: PASSWORD }, 'Sign in');
  await phone.shows('[part=hint]', ANN);
  await phone.open(welcome.link);
  await phone.shows('#dashboard', 'Only verified users');
  // The laptop's page may be leaving by itself just now.
  await eventually(() => laptop.page.goto('/'));
  await laptop.shows('#who', ANN);
  expect((await inbox()).map(({ to }) => to)).toEqual([ANN, TYPO]);

  // Change the address: begun on the laptop, and finished on the phone.
  await laptop.follow('Change address');
  await laptop.type('email', NEW_ADDRESS);
  await phone.open((await nextMail(NEW_ADDRESS)).link);
  await phone.shows('[part=done]', NEW_ADDRESS);
  await phone.submit({ password: NEW_PASSWORD }, 'Save new address');
  await phone.shows('output', 'The password is wrong.');
  await phone.look('change');
  await phone.submit({ password: PASSWORD }, 'Save new address');
  await phone.shows('#who', NEW_ADDRESS);
  expect((await nextMail(ANN)).subject).toContain('was changed');

  // That has signed the laptop out. Reset the password there.
  await laptop.page.goto('/');
  await laptop.follow('Forgot your password?');
  await laptop.type('email', NEW_ADDRESS);
  const reset = await nextMail(NEW_ADDRESS);
  await phone.open(reset.link);
  await phone.shows('[part=link-code]', reset.otp);
  await laptop.look('reset');
  await laptop.type('code', reset.otp);
  await laptop.shows('[part=done]', NEW_ADDRESS);
  await laptop.submit({ password: NEW_PASSWORD }, 'Set password');
  await laptop.shows('output', 'Your password is set');
  expect((await nextMail(NEW_ADDRESS)).subject).toContain('was changed');
  await laptop.follow('Back to sign-in');
  await laptop.shows('h1', 'Sign in');
  await laptop.submit({ email: NEW_ADDRESS, password: NEW_PASSWORD }, 'Sign in');
  await laptop.shows('#who', NEW_ADDRESS);

  // Invite Bob. The invitation's link sends no code until he presses the button.
  await laptop.submit({ email: BOB }, 'Send invitation');
  await laptop.shows('output', 'is invited');
  await laptop.look('account');
  const invitation = await nextMail(BOB);
  await laptop.open(invitation.link);
  await phone.open(invitation.link);
  await eventually(async () => expect(await phone.page.inputValue('#email')).toBe(BOB));
  await phone.look('invitation');
  await phone.page.locator('[part~=primary]:visible').click();
  const acceptance = await nextMail(BOB);
  await laptop.open(acceptance.link);
  await laptop.shows('[part=link-code]', acceptance.otp);
  await phone.open(acceptance.link);
  await phone.shows('[part=done]', BOB);
  await phone.submit({ password: PASSWORD }, 'Join Acme');
  await phone.shows('#who', BOB);
  expect((await inbox()).filter(({ to }) => to === BOB)).toHaveLength(2);

  // Signing out forgets a pending challenge too.
  await phone.follow('Change address');
  await phone.type('email', ANN);
  await phone.shows('[part=hint]', ANN);
  await phone.page.goto('/');
  await phone.press('Sign out');
  await phone.shows('h1', 'Sign in');
  expect(await phone.page.evaluate('JSON.stringify([localStorage, sessionStorage])')).not.toMatch(
    /accessToken|example\.com/,
  );

  // Sign in by code. The link signs in only the browser that asked.
  await phone.follow('Email me a code');
  await phone.type('email', BOB);
  const signIn = await nextMail(BOB);
  await laptop.open(signIn.link);
  await laptop.shows('[part=link-code]', signIn.otp);
  await phone.look('sign-in');
  await phone.open(signIn.link);
  await phone.shows('#who', BOB);
  await laptop.page.goto('/');
  await laptop.shows('#who', NEW_ADDRESS);
}, 240_000);

it("says so when an invitation's link is of no use, and calls no other route for it", async () => {
  const { origin } = await startApp();
  const { page, shows } = await openBrowser(origin);
  const response = await page.goto(`/invitation?id=${crypto.randomUUID()}`);
  expect(response.headers()['content-security-policy']).toContain("default-src 'self'");
  await shows('main p', 'expired');
  await page.goto('/invitation?id=../me');
  await shows('main p', 'not complete');
  expect(await page.locator('main > form').isVisible()).toBe(false);
});

it("accepts the invitation that was opened, also through the link in the code's email", async () => {
  const { origin, nextMail } = await startApp();
  const api = clientOf(origin);
  const inviter = await api.register(ANN);
  const { body } = await api.request('verify-email', ANN, inviter);
  const token = body.email_otp_verification_token;
  succeeded(await api.verify({ token, otp: (await nextMail(ANN)).otp }));
  const ids = [];
  for (let count = 0; count < 3; count++) {
    ids.push(await api.invite(BOB, inviter));
    await nextMail(BOB);
  }

  const [laptop, phone] = [await openBrowser(origin), await openBrowser(origin, PHONE)];
  await laptop.open(`/invitation?id=${ids[1]}`);
  await eventually(async () => expect(await laptop.page.inputValue('#email')).toBe(BOB));
  await laptop.page.locator('[part~=primary]:visible').click();
  await laptop.shows('[part=hint]', BOB);
  const { link, otp } = await nextMail(BOB);
  await phone.open(link);
  await phone.shows('main > p', 'Continue on the page');
  await phone.shows('[part=link-code]', otp);
  expect(await phone.page.locator('[part=link-code]').isVisible()).toBe(true);

  await laptop.open(link);
  await laptop.shows('[part=done]', BOB);
  const accepted = laptop.page.waitForRequest('**/accept');
  await laptop.submit({ password: PASSWORD }, 'Join Acme');
  expect((await accepted).url()).toBe(`${origin}/invitations/${ids[1]}/accept`);
  await laptop.shows('#who', BOB);
  expect(await laptop.page.evaluate('localStorage.invitationId')).toBeUndefined();
});

it("forgets the last person's challenge at a sign-in, and a user's own link still finishes", async () => {
  const { origin, nextMail } = await startApp();
  const { page, submit, type, shows, follow, open } = await openBrowser(origin);
  await clientOf(origin).register(BOB);
  await page.goto('/register');
  await submit({ email: ANN, password: PASSWORD }, 'Create account');
  await type('code', (await nextMail(ANN)).otp);
  await follow('Change address');
  await type('email', TYPO);
  await shows('[part=hint]', TYPO);
  const { link } = await nextMail(TYPO);

  await page.goto('/login');
  await submit({ email: BOB, password: PASSWORD }, 'Sign in');
  await shows('[part=hint]', BOB);
  expect(await page.evaluate('JSON.stringify([localStorage, sessionStorage])')).not.toContain(TYPO);

  await open(link);
  await shows('[part=link-notice]', 'This attempt has expired');
  await page.goto('/login');
  await submit({ email: ANN, password: PASSWORD }, 'Sign in');
  await shows('#who', ANN);
  await open(link);
  await shows('[part=done]', TYPO);
});

it.each([
  ['a bearer token', () => undefined],
  ['cookie sessions', withCookieSessions],
])('says so when signing out fails, with %s', async (_, prepare) => {
  prepare();
  const { origin } = await startApp();
  const { page, submit, shows, press } = await openBrowser(origin);
  await page.goto('/register');
  await submit({ email: ANN, password: PASSWORD }, 'Create account');
  await shows('[part=hint]', ANN);
  const alerts = [];
  page.on('dialog', (dialog) => alerts.push(dialog.message()) && void dialog.dismiss());
  for (const fail of [(route) => route.abort(), (route) => route.fulfill({ status: 500 })]) {
    await page.route('**/auth/logout', fail, { times: 1 });
    await press('Sign out');
    await eventually(() => expect(alerts.pop()).toContain('Signing out failed'));
    await page.reload();
    await shows('[part=hint]', ANN);
  }
  await press('Sign out');
  await page.waitForURL('/login');
  expect(await page.context().cookies()).toEqual([]);
});

function withCookieSessions() {
  const create = NestFactory.create.bind(NestFactory);
  const spy = jest.spyOn(NestFactory, 'create').mockImplementation(async (...args) => {
    const app = await create(...args);
    useCookieSessions(app, 'http://127.0.0.1');
    return app;
  });
  afterTest(() => spy.mockRestore());
}

it('works with cookie sessions too, and then no script can read the token', async () => {
  withCookieSessions();
  const { origin, nextMail } = await startApp();
  const { page, submit, type, shows, press } = await openBrowser(origin);
  await page.goto('/register');
  await submit({ email: ANN, password: PASSWORD }, 'Create account');
  await type('code', (await nextMail(ANN)).otp);
  await shows('#who', ANN);
  expect(await page.evaluate('[document.cookie, localStorage.accessToken]')).toEqual([
    '',
    undefined,
  ]);
  await press('Sign out');
  await shows('h1', 'Sign in');
  await page.goto('/');
  await shows('h1', 'Sign in');
});
