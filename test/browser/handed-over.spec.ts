// The app's own handler sends the email, and the page continues by token or as the signed-in user.
import { EmailVerificationException, VerificationPurpose } from '../../src';
import { ANN } from '../support/api';
import { newPage, screenshot } from '../support/browser';
import { bundle, inReact, PACKAGE } from '../support/framework-apps';
import { ERROR, openForm, startSite, visit } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

const BOB = 'bob@example.com';
const DONE = '[part=done]';
const NOTICE = '[part=link-notice]';
const MAIN = '[part~=primary]:visible';

const tag = (attributes = '') =>
  `<email-verification purpose="verify-email" ${attributes}></email-verification>`;
const pageOf = (email) => tag(`email="${email}" readonly auto-send`);
const inForm = (html) => `<form>${html}<button id="save">Save</button></form>`;

/** A site whose sign-up handler has sent Ann an email. The session is a cookie or a header. */
async function afterSignUp(settings) {
  @VerificationPurpose('verify-email')
  class VerifyEmail {
    link = () => site.url;
    currentUserId = ({ headers }) =>
      headers['x-user'] ?? /user=(\w+)/.exec(headers.cookie ?? '')?.[1];
  }
  const site = await startSite({ body: pageOf(ANN), providers: [VerifyEmail], ...settings });
  const { host } = site;
  async function nextMail(email = ANN) {
    const { otp, text } = await host.smtp.nextMail(email);
    return { otp, link: /http\S+/.exec(text)[0] };
  }
  async function signUp(email, userId) {
    const { token } = await host.service.request({ email, userId, purpose: 'verify-email' });
    return { token, ...(await nextMail(email)) };
  }
  /** Another browser. */
  async function device(user, url) {
    const page = await newPage({ viewport: { width: 360, height: 560 } });
    const context = page.context();
    const signIn = (value) => context.addCookies([{ name: 'user', value, url: host.origin }]);
    if (user) await signIn(user);
    await page.clock.install();
    const newTab = async (to) => visit(await context.newPage(), site, to);
    return { ...(await visit(page, site, url)), signIn, newTab };
  }
  const count = (wanted) => host.events.filter(({ type }) => type === wanted).length;
  return { site, host, nextMail, signUp, device, count, ...(await signUp(ANN, 'ann')) };
}

describe.each(['body', 'cookie'])(
  'a signed-in user, with the token in the %s',
  (tokenTransport) => {
    it("gets the field for the handler's email on a laptop, and finishes on a phone", async () => {
      const { device, link, count } = await afterSignUp({ options: { tokenTransport } });
      const laptop = await device('ann');
      await laptop.shows('[part=hint]', ANN);
      await (await device('ann', link)).shows(DONE, `${ANN} is verified.`);
      await laptop.page.evaluate("dispatchEvent(new Event('focus'))");
      await laptop.shows(DONE, 'verified in another tab or browser');
      await laptop.page.goto(link);
      await eventually(async () =>
        expect(await laptop.element.evaluate(({ state }) => state.linkProblem)).toBe('used'),
      );
      await laptop.shows(DONE, 'verified in another tab or browser');
      expect([count('requested'), count('verified'), count('wrong_guess')]).toEqual([1, 1, 0]);
    });

    it("gets a new email with no resend left, and keeps it past the earlier email's link", async () => {
      const { device, link, nextMail } = await afterSignUp({
        options: { tokenTransport, maxResends: 0 },
      });
      const { page, shows, wait, expectAccessible } = await device('ann');
      await shows('[part=hint]', ANN);
      await wait(300);
      await page.getByRole('button', { name: 'Send a new code', exact: true }).click();
      const { otp } = await nextMail();
      await shows('[part=notice]', 'A new code is on its way');
      await wait(301);
      await page.goto(link);
      await shows(NOTICE, 'from an earlier email');
      expect(await page.locator('[part=link-code]').isVisible()).toBe(false);
      await expectAccessible();
      await screenshot(page, 'element-link-replaced');
      await page.locator('#code').fill(otp);
      await shows(DONE, `${ANN} is verified.`);
    });

    it('finishes after another account has used the browser', async () => {
      const { site, device, signUp, link, count } = await afterSignUp({
        options: { tokenTransport },
      });
      const { page, shows, signIn, newTab } = await device('ann');
      await shows('[part=hint]', ANN);
      await signUp(BOB, 'bob');
      await signIn('bob');
      site.body = pageOf(BOB);
      await page.reload();
      await shows('[part=hint]', BOB);
      await (await newTab(link)).shows(NOTICE, 'from another email');
      expect(count('verified')).toBe(0);
      await signIn('ann');
      site.body = pageOf(ANN);
      await (await newTab(link)).shows(DONE, `${ANN} is verified.`);
      expect([count('requested'), count('wrong_guess')]).toEqual([2, 0]);
    });
  },
);

it("notices the phone's verification on a laptop that keeps the focus, and offers its form a new code", async () => {
  const { device, link, nextMail } = await afterSignUp({ body: inForm(tag(`email="${ANN}"`)) });
  const { page, element, shows, wait, expectAccessible } = await device('ann');
  await page.locator('#save').click();
  await page.locator('#code').fill('12');
  await eventually(async () => {
    await page.clock.runFor(1000);
    expect(await element.evaluate(({ state }) => state.delivery)).toBe('sent');
  });
  await (await device('ann', link)).shows(DONE, `${ANN} is verified.`);
  await wait(14);
  await shows('[part=notice]', /another tab or browser\. Finish there, or ask for a new code/);

  await page.locator('#save').click();
  await shows(`${MAIN}:focus`, 'Send a new code');
  expect(await element.locator(`input:visible, ${ERROR}`).count()).toBe(0);
  await expectAccessible();
  await screenshot(page, 'element-other-device');
  await wait(60);
  await page.locator(MAIN).click();
  const { otp } = await nextMail();
  await page.locator('#code:focus').fill(otp);
  await shows(DONE, `${ANN} is verified.`);
});

it("finishes with the link after another purpose has taken the token's cookie", async () => {
  const { host, device, link } = await afterSignUp({ options: { tokenTransport: 'cookie' } });
  const { page, shows, newTab } = await device('ann');
  await shows('[part=hint]', ANN);
  await page.goto(`${host.origin}/page.css`);
  await page.request.post(`${host.origin}/email-verification/request`, { data: { email: BOB } });
  await (await newTab(link)).shows(DONE, `${ANN} is verified.`);
});

it('shows the code to someone who is signed out, and finishes at a second click', async () => {
  const { site, device, link, otp } = await afterSignUp();
  site.body = inForm(pageOf(ANN));
  const { page, element, shows, signIn, expectAccessible } = await device(undefined, link);
  await shows('[part=link-code]', otp);
  await shows('[part=link-sign-in]', 'signing in and opening this link again');
  expect([page.url(), await page.locator(ERROR).count()]).toEqual([link, 0]);
  expect(await element.locator('input:visible, button:visible').count()).toBe(0);
  await page.locator('#save').click();
  await shows(ERROR, 'Sign in first');
  await expectAccessible();
  await screenshot(page, 'element-link-signed-out');
  await signIn('ann');
  await page.goto(link);
  await shows(DONE, ANN);
  expect(page.url()).toBe(site.url);
});

it('asks someone who is signed out to sign in', async () => {
  const { device } = await afterSignUp();
  await (await device()).shows(ERROR, 'Sign in first, then try again.');
});

it.each([
  ['its code has expired', 601, ERROR, 'The code has expired'],
  ['a day has passed', 86_400, '[part=link-step]', 'may have expired'],
])(
  'sends nothing for a link when %s, and a new code at one press',
  async (_name, seconds, part, text) => {
    const { host, device, link, nextMail } = await afterSignUp();
    host.clock.advance(seconds);
    const { page, shows } = await device('ann', link);
    await shows(part, text);
    expect(host.smtp.mails).toHaveLength(1);
    await page.locator(MAIN).click();
    const { otp } = await nextMail();
    await shows('[part~=resend]', /\d:\d\d/);
    await page.locator('#code').fill(otp);
    await shows(DONE, ANN);
  },
);

describe('a page that has its access token late', () => {
  it.each([
    ['headers', (element) => (element.headers = { 'x-user': 'ann' })],
    ['email', (element) => ((document.cookie = 'user=ann'), (element.email = 'ann@example.com'))],
  ])('looks the link up again when it sets %s', async (_name, set) => {
    const { device, link, otp, count } = await afterSignUp({ body: tag('readonly auto-send') });
    const { element, shows } = await device(undefined, link);
    await shows('[part=link-code]', otp);
    await element.evaluate(set);
    await shows(DONE, ANN);
    expect(count('requested')).toBe(1);
  });

  it.each([
    ['equal headers', '{}', 1],
    ['a fresh nonce', "{ 'x-nonce': String(Math.random()) }", 6],
  ])('stops looking when each state brings %s', async (_name, headers, lookUps) => {
    const script = `import '/element.js'; window.lookUps = 0;
      const options = { fetch: (...call) => (lookUps++, fetch(...call)) };
      document.querySelector('email-verification').options = options;
      addEventListener('statechange', ({ target }) => (target.headers = ${headers}));`;
    const { device, link } = await afterSignUp({ script: '/app.js', files: { '/app.js': script } });
    const { page } = await device(undefined, link);
    await page.waitForLoadState('networkidle');
    await eventually(async () => expect(await page.evaluate('lookUps')).toBe(lookUps));
  });
});

describe('token', () => {
  it('continues as an attribute, through a reload and the link', async () => {
    const { site, device, token, link, count } = await afterSignUp();
    site.body = tag(`token="${token}" email="${ANN}" auto-send`);
    const { page, shows, newTab } = await device();
    await shows('[part=hint]', ANN);
    await (await newTab(link)).shows(DONE, `${ANN} is verified.`);
    await shows(DONE, `${ANN} is verified.`);
    await page.reload();
    await shows(DONE, `${ANN} is verified.`);
    expect(count('requested')).toBe(1);
  });

  it("does not reflect, and never shows the proof of the tab's last account", async () => {
    const { site, device, signUp, token, otp } = await afterSignUp({ body: tag() });
    const { page, element, shows } = await device();
    await element.evaluate((target, value) => (target.token = value), token);
    await page.locator('#code').fill(otp);
    await shows(DONE, ANN);
    expect(await element.getAttribute('token')).toBeNull();

    site.body = tag(`token="${(await signUp(BOB, 'bob')).token}"`);
    await page.addInitScript("addEventListener('verified', () => (window.hasVerified = true))");
    await page.reload();
    await shows('[part=hint]', BOB);
    expect(await page.evaluate('window.hasVerified')).toBeUndefined();
  });

  it('gives the usual error and the address step once it has expired, and sends nothing', async () => {
    const { host, device, token } = await afterSignUp({ body: tag() });
    host.clock.advance(86_400);
    const { page, element, shows } = await device('ann');
    await element.evaluate((target, properties) => void Object.assign(target, properties), {
      token,
      email: ANN,
      autoSend: true,
    });
    await shows(ERROR, 'This attempt has expired');
    expect([await page.locator('#email').inputValue(), host.smtp.mails.length]).toEqual([ANN, 1]);
  });

  it('says why it fails with the cookie transport', async () => {
    const { site, device, token } = await afterSignUp({ options: { tokenTransport: 'cookie' } });
    site.body = tag(`token="${token}"`);
    const { element, shows } = await device();
    await shows(ERROR, 'Something went wrong');
    expect(await element.evaluate(({ state }) => state.error.message)).toContain(
      "tokenTransport: 'cookie'",
    );
  });
});

describe('React', () => {
  const APP = `import { useState } from 'react';
    import { EmailVerification, useEmailVerification } from '${PACKAGE}/react';
    function useProps() {
      const [props, setProps] = useState({});
      window.setProps = setProps;
      return props;
    }
    const Component = () => <EmailVerification purpose="verify-email" {...useProps()} />;
    function Hook() {
      const flow = useEmailVerification({ baseUrl: '/email-verification', purpose: 'verify-email', ...useProps() });
      window.adopt = flow.adopt;
      return <output>{flow.linkCode?.code ?? flow.step}</output>;
    }`;

  it.each([
    ["the component's token", 'Component', (token) => `setProps({ token: '${token}' })`],
    ["the component's headers", 'Component', () => "setProps({ headers: { 'x-user': 'ann' } })"],
    ["the hook's adopt", 'Hook', (token) => `adopt('${token}')`],
    ["the hook's headers", 'Hook', () => "setProps({ headers: { 'x-user': 'ann' } })"],
  ])('finishes an open link with %s', async (_name, name, act) => {
    const { device, token, link, otp, count } = await afterSignUp({
      script: '/app.js',
      files: { '/app.js': await bundle(inReact(APP, `<${name} />`)) },
      body: '<app-sign-up></app-sign-up>',
      csp: false,
    });
    const { page } = await device(undefined, link);
    await page.getByText(otp).waitFor();
    await page.evaluate(act(token));
    await page.getByText(/^done$|is verified/).waitFor();
    expect(count('verified')).toBe(1);
  });
});

it('asks the person to check an address that cannot receive email', async () => {
  const beforeRequest = ({ email }) => {
    if (!email.endsWith('@gmail.com')) throw new EmailVerificationException('email_undeliverable');
  };
  const { page, type, shows, expectAccessible } = await openForm({ options: { beforeRequest } });
  await page.locator('#email').focus();
  await type('email', 'ann@gmial.com');
  await shows(ERROR, 'Check the address');
  expect(await page.locator('#email:focus').getAttribute('aria-invalid')).toBe('true');
  await expectAccessible();
  await screenshot(page, 'element-undeliverable');
  await page.getByRole('button', { name: 'Did you mean ann@gmail.com?' }).click();
  await shows('[part=hint]', 'ann@gmail.com');
});
