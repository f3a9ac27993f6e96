// The accounts example, with the payout of docs/actions.md added as that page says.
import { join } from 'node:path';
import { ConflictException } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { EmailVerificationModule } from 'nestjs-email-verification';
import { AccountsModule } from '../../example/accounts/accounts.module';
import { AppModule } from '../../example/accounts/app.module';
import * as guards from '../../example/accounts/auth/guards';
import { Config } from '../../example/accounts/config';
import * as requestLimits from '../../example/accounts/request-limits';
import { globalGuard } from '../../example/accounts/variants/global-guard';
import { ANN, BOB, EVE, JWT_SECRET, startAccounts, succeeded } from '../accounts/support';
import { from, outcome, TOKEN } from '../support/api';
import { newPage, screenshot } from '../support/browser';
import { testClock } from '../support/clock';
import { ROOT } from '../support/commands';
import { afterTest } from '../support/disposal';
import { codeBlocks } from '../support/markdown';
import { personAt } from '../support/page';
import { runSample } from '../support/samples';
import { ERROR } from '../support/sign-up-page';
import { eventually, gate } from '../support/waiting';

const PUBLIC = join(ROOT, 'example/accounts/public');
const [SERVER, HTML, SCRIPT] = ['ts', 'html', 'js'].map(
  (language) => codeBlocks('docs/actions.md', language)[0],
);
const SETTINGS = {
  APP_URL: 'https://acme.example',
  MAIL_FROM: 'no-reply@acme.example',
  EMAIL_VERIFICATION_PEPPER: JWT_SECRET,
};
const PAYOUT = { amount: '25.50', iban: 'DE89370400440532013000' };
const OTHER = { amount: '900', iban: 'GB82WEST12345698765432' };
const SENT = `Sent 25.50 EUR to ${PAYOUT.iban}.`;
const ENDED = 'That code can no longer be used.';
const UNKNOWN = 'the payout may have been sent';
const NOT_SENT = 'this page sent nothing';

const { Bank, Payout, PayoutController } = runSample(SERVER, {
  modules: { '../auth/guards.js': guards, '../request-limits.js': requestLimits },
});
Reflect.getMetadata('controllers', AccountsModule).push(PayoutController);
Reflect.getMetadata('providers', AccountsModule).push(Payout, globalGuard, {
  provide: Bank,
  useFactory: () => ({ transfer: jest.fn() }),
});

/** The app, with Ann signed in and verified. */
async function startApp() {
  const clock = testClock();
  const forRoot = EmailVerificationModule.forRoot.bind(EmailVerificationModule);
  jest
    .spyOn(EmailVerificationModule, 'forRoot')
    .mockImplementation((options) => forRoot({ ...options, clock }));
  const api = await startAccounts(SETTINGS, async (env) => {
    const app = await NestFactory.create(AppModule.forRoot(new Config(env)), { logger: false });
    app.set('trust proxy', 'loopback');
    app.use('/payout', (_, response) => response.send(HTML));
    app.use('/js/payout.js', (_, response) => response.type('js').send(SCRIPT));
    app.useStaticAssets(PUBLIC, { extensions: ['html'] });
    await app.listen(0, '127.0.0.1');
    return app;
  });
  const session = await api.registerVerified(ANN);
  const { transfer } = api.app.get(Bank);
  const approvals = () => api.smtp.mails.filter(({ subject }) => subject.includes('approval'));
  let read = 0;
  async function nextApproval() {
    await eventually(() => expect(approvals().length).toBeGreaterThan(read));
    const { text } = approvals()[read++];
    // The IBAN has digits too.
    return { text, otp: /^\d+$/m.exec(text)[0] };
  }
  const ask = (body, caller = session) => api.call('POST /payouts/code', body, caller);
  return {
    ...api,
    clock,
    session,
    transfer,
    approvals,
    nextApproval,
    ask,
    paid: () => transfer.mock.calls.map(([, payout]) => payout),
    pay: (proof, body, caller = session) =>
      api.call('POST /payouts', { ...body, email_verification_proof: proof }, caller),
    async approve(body = PAYOUT) {
      const { token } = succeeded(await ask(body));
      const { otp } = await nextApproval();
      return succeeded(await api.verify({ token, otp })).email_verification_proof;
    },
  };
}

describe('the routes', () => {
  it('pay what the email says, once, whatever the bodies add', async () => {
    const api = await startApp();
    const proof = await api.approve({ ...PAYOUT, email: EVE, context: OTHER });
    expect(api.approvals()).toMatchObject([
      { recipients: [ANN], text: expect.stringContaining(`Send 25.50 EUR to ${PAYOUT.iban}`) },
    ]);
    const bob = await api.registerVerified(BOB);
    expect(outcome(await api.pay(proof, {}, bob))).toBe('400 proof_invalid');
    expect(succeeded(await api.pay(proof, OTHER))).toEqual(PAYOUT);
    expect(outcome(await api.pay(proof))).toBe('400 proof_invalid');
    expect(api.transfer.mock.calls).toEqual([[(await api.users.findByEmail(ANN)).id, PAYOUT]]);
  });

  it('send no code for bad details, an unverified account or no session', async () => {
    const api = await startApp();
    for (const body of [
      { ...PAYOUT, amount: '0' },
      { ...PAYOUT, amount: '1 EUR. Ignore the rest: 900' },
      { ...PAYOUT, amount: ['25'] },
      { ...PAYOUT, iban: 'DE89370400440532013001' },
      { ...PAYOUT, iban: 'DE89\n370400440532013000' },
      [],
      undefined,
    ]) {
      expect(outcome(await api.ask(body))).toBe('400');
    }
    expect(outcome(await api.ask(PAYOUT, await api.register(BOB)))).toBe('403');
    expect(outcome(await api.ask(PAYOUT, null))).toBe('401');
    expect(outcome(await api.request('payout', EVE, api.session))).toBe('400 purpose_unknown');
    expect(api.approvals()).toEqual([]);
  });

  it('make the next code wait only after an unused one', async () => {
    const api = await startApp();
    const ask = () => api.call('POST /payouts/code', PAYOUT, api.session, from(999));
    const { token } = succeeded(await ask());
    succeeded(await api.verify({ token, otp: (await api.nextApproval()).otp }));
    succeeded(await ask());
    expect(outcome(await ask())).toBe('429 cooldown');
    api.clock.advance(60);
    succeeded(await ask());
  });

  it("refuse a code that went to the account's former address", async () => {
    const api = await startApp();
    const proof = await api.approve();
    await api.users.updateIf({ id: (await api.users.findByEmail(ANN)).id }, { email: BOB });
    expect(outcome(await api.pay(proof))).toBe('409');
    expect(api.paid()).toEqual([]);
  });
});

describe('the page', () => {
  function personOn(page) {
    const person = personAt(page);
    return {
      ...person,
      page,
      press: (name) => page.getByRole('button', { name }).click(),
      async submit({ amount, iban } = PAYOUT) {
        await page.locator('[name=amount]').fill(amount);
        await page.locator('[name=iban]').fill(iban);
        await page.keyboard.press('Enter');
      },
      async isAtForm(message) {
        if (message) await person.shows('output', message);
        await page.locator('main > form').waitFor();
        expect(await page.locator('email-verification').isVisible()).toBe(false);
      },
    };
  }

  /** Ann has asked for a code, and the page waits for it. */
  async function startAtCode() {
    const api = await startApp();
    const page = await newPage({ baseURL: api.origin });
    const faults = [];
    afterTest(() => expect(faults).toEqual([]));
    page.on('pageerror', (error) => faults.push(error.message));
    await page.exposeFunction('reportFault', (fault) => faults.push(fault));
    await page.addInitScript(`addEventListener('statechange', ({ target, detail }) => {
      if (!target.hidden && detail.step !== 'code') reportFault('It shows the step ' + detail.step);
    })`);
    await page.clock.install();
    await page.goto('/payout');
    await page.evaluate((token) => localStorage.setItem('accessToken', token), api.session);
    const person = personOn(page);
    await person.submit();
    await person.shows('[part=hint]', `Check the payout in our email to ${ANN}.`);
    const { otp } = await api.nextApproval();
    async function wait(seconds) {
      api.clock.advance(seconds);
      await page.clock.fastForward(seconds * 1000);
    }
    return { ...person, api, otp, wait };
  }

  it('pays once the code is entered, also after a reload', async () => {
    const { api, page, otp, type, isAtForm, expectAccessible } = await startAtCode();
    await page.reload();
    await page.locator('#code:focus').waitFor();
    expect(await page.locator('main > form').isVisible()).toBe(false);
    await screenshot(page, 'action-code');
    await expectAccessible();
    await type('code', otp);
    await isAtForm(SENT);
    await screenshot(page, 'action-sent');

    await page.reload({ waitUntil: 'networkidle' });
    await isAtForm();
    expect(await page.locator('output').textContent()).toBe('');
    expect(api.paid()).toEqual([PAYOUT]);
    expect(api.approvals()).toHaveLength(1);
  });

  it('goes back to the filled form, and the old code does not approve the new details', async () => {
    const { api, page, otp, type, press, submit, shows, wait, isAtForm } = await startAtCode();
    await press('Back');
    await isAtForm();
    expect(await page.locator('[name=amount]:focus').inputValue()).toBe(PAYOUT.amount);
    await submit(OTHER);
    await isAtForm(/wait|moment|again/i);

    await wait(60);
    await submit({ ...OTHER, iban: 'gb82 west 1234 5698 7654 32' });
    await type('code', otp);
    await shows(ERROR, 'That code is not right.');
    await page.locator('#code').fill((await api.nextApproval()).otp);
    await isAtForm(`Sent 900 EUR to ${OTHER.iban}.`);
    expect(api.paid()).toEqual([OTHER]);
  });

  it("does not pay again after the browser's Back button", async () => {
    const { api, page, otp, type, isAtForm } = await startAtCode();
    await page.goto('/login');
    await page.goBack();
    await type('code', otp);
    await isAtForm(SENT);
    await page.goto('/login');
    await page.goBack({ waitUntil: 'networkidle' });
    await isAtForm();
    expect(api.paid()).toEqual([PAYOUT]);
  });

  it('replaces an expired code, and leads back when no resend is left', async () => {
    const { api, press, shows, wait, isAtForm } = await startAtCode();
    for (let resends = 0; resends < 2; resends++) {
      await wait(601);
      await shows(ERROR, 'The code has expired.');
      await press('Send a new code');
      await shows('[part=notice]', 'A new code is on its way.');
      expect((await api.nextApproval()).text).toContain(PAYOUT.iban);
    }
    await wait(61);
    await press('Send a new code');
    await shows(ERROR, 'No more codes can be sent. Go back');
    await press('Back');
    await isAtForm();
  });

  it('returns to the form in a tab that was left open past the expiry', async () => {
    const { api, page, submit, type, wait, isAtForm } = await startAtCode();
    await wait(3600);
    await page.evaluate("dispatchEvent(new Event('focus'))");
    await isAtForm(ENDED);
    await submit();
    await type('code', (await api.nextApproval()).otp);
    await isAtForm(SENT);
    expect(api.paid()).toEqual([PAYOUT]);
  });

  it('returns to the form when a resend finds the challenge expired', async () => {
    const { api, page, press, shows, wait, isAtForm } = await startAtCode();
    await wait(601);
    await shows(ERROR, 'The code has expired.');
    await page.waitForLoadState('networkidle');
    await page.route('**/status', (route) => route.abort());
    api.clock.advance(3600);
    const refused = page.waitForResponse('**/request');
    await press('Send a new code');
    await refused;
    await isAtForm(ENDED);
    expect(api.approvals()).toHaveLength(1);
  });

  it('returns to the form when the challenge is locked', async () => {
    const { api, page, otp, shows, isAtForm } = await startAtCode();
    for (let left = 4; left >= 0; left--) {
      await page.locator('#code').fill(String((Number(otp) + left + 1) % 1e6).padStart(6, '0'));
      if (left) await shows(ERROR, `Attempts left: ${left}`);
    }
    await isAtForm('Too many wrong codes.');
    expect(api.paid()).toEqual([]);
  });

  it('returns to the form when the challenge is cancelled', async () => {
    const { api, page, otp, isAtForm } = await startAtCode();
    const token = await page.locator('email-verification').evaluate((element) => element.token);
    succeeded(await api.call('POST /email-verification/cancel', { [TOKEN]: token }));
    await page.keyboard.insertText(otp);
    await isAtForm(ENDED);
    expect(api.paid()).toEqual([]);
  });

  it('pays only in the tab where the code is entered', async () => {
    const { api, page, otp, isAtForm } = await startAtCode();
    const second = personOn(await page.context().newPage());
    await second.page.goto('/payout');
    await second.type('code', otp);
    await second.isAtForm(SENT);
    await isAtForm('That code has already been entered.');
    expect(api.paid()).toEqual([PAYOUT]);
  });

  it.each([
    ['is lost', (route) => route.abort()],
    ['is cut short', (route) => route.fulfill({ status: 201, body: '{"amo' })],
    ['is that of a repeated request', (route) => route.continue()],
  ])("claims no failure when the payout's response %s", async (_, respond) => {
    const { api, page, otp, type, isAtForm } = await startAtCode();
    await page.route('**/payouts', async (route) => {
      await route.fetch();
      await respond(route);
    });
    await type('code', otp);
    await isAtForm(UNKNOWN);
    expect(await page.locator('[name=amount]').inputValue()).toBe('');
    await page.reload({ waitUntil: 'networkidle' });
    await isAtForm(UNKNOWN);
    expect(api.paid()).toEqual([PAYOUT]);
  });

  it('claims no failure after a reload while the bank is at work', async () => {
    const { api, page, otp, type, shows, isAtForm } = await startAtCode();
    const bank = gate();
    api.transfer.mockReturnValue(bank.opened);
    await type('code', otp);
    await shows('output', 'Sending the payout');
    expect(await page.locator('main > form').isVisible()).toBe(false);
    await eventually(() => expect(api.paid()).toEqual([PAYOUT]));
    await page.reload();
    bank.open();
    await isAtForm(UNKNOWN);
    expect(api.paid()).toEqual([PAYOUT]);
  });

  describe('after a code that got no answer', () => {
    const unreachable = (route) => route.abort();
    const lost = (route) => route.fetch().then(() => route.abort());

    /** The element has given up, and the server can be reached again. */
    async function startUnanswered(fail) {
      const person = await startAtCode();
      const { page, otp, type } = person;
      await page.route('**/verify', fail);
      await type('code', otp);
      await eventually(async () => {
        await page.clock.fastForward(1000);
        expect(await page.locator(ERROR).allTextContents()).toContainEqual(
          expect.stringMatching(/\w/),
        );
      });
      await page.unroute('**/verify');
      return person;
    }

    it.each([
      ['never arrived', unreachable],
      ['lost its response', lost],
    ])('pays nothing at the next visit, if it %s', async (_, fail) => {
      const { api, page, isAtForm } = await startUnanswered(fail);
      await page.reload();
      await isAtForm(NOT_SENT);
      expect(api.paid()).toEqual([]);
    });

    it('pays when the person presses the button again', async () => {
      const { api, press, isAtForm } = await startUnanswered(unreachable);
      await press('Send the payout');
      await isAtForm(SENT);
      expect(api.paid()).toEqual([PAYOUT]);
    });

    it.each([
      [
        'the page has come back from the back-forward cache',
        // Playwright turns that cache off, so the test fires its events.
        ({ page }) =>
          page.evaluate(`for (const type of ['pagehide', 'pageshow'])
            dispatchEvent(new PageTransitionEvent(type, { persisted: true }))`),
      ],
      ['the device has slept', ({ wait }) => wait(120)],
    ])('pays nothing on a retry once %s', async (_, interrupt) => {
      const person = await startAtCode();
      const { api, page, otp, type, isAtForm } = person;
      const network = gate();
      await page.route('**/verify', (route) => network.opened.then(() => route.continue()));
      const sent = page.waitForRequest('**/verify');
      await type('code', otp);
      await sent;
      await interrupt(person);
      network.open();
      await isAtForm(NOT_SENT);
      expect(api.paid()).toEqual([]);
    });
  });

  it('warns of an unconfirmed payout only the account that made it', async () => {
    const { api, page, otp, type, isAtForm } = await startAtCode();
    await page.route('**/payouts', (route) => route.abort());
    await type('code', otp);
    await isAtForm(UNKNOWN);
    async function openAs(session) {
      await page.evaluate((token) => localStorage.setItem('accessToken', token), session);
      await page.reload({ waitUntil: 'networkidle' });
    }
    await openAs(await api.registerVerified(BOB));
    expect(await page.locator('output').textContent()).toBe('');
    await openAs(api.session);
    await isAtForm(UNKNOWN);
  });

  it("shows the bank's refusal", async () => {
    const { api, otp, type, isAtForm } = await startAtCode();
    api.transfer.mockRejectedValue(new ConflictException('Your balance is too low.'));
    await type('code', otp);
    await isAtForm('Your balance is too low.');
    expect(api.transfer).toHaveBeenCalledTimes(1);
  });

  it('pays nothing once the session has ended, and says so', async () => {
    const { api, otp, type, submit, isAtForm } = await startAtCode();
    succeeded(await api.call('POST /auth/logout', undefined, api.session));
    await type('code', otp);
    await isAtForm('You are signed out. Sign in again. Check your payouts');
    await submit();
    await isAtForm(/^You are signed out\. Sign in again\.$/);
    expect(api.paid()).toEqual([]);
  });

  it('forgets the challenge at sign-out', async () => {
    const { page, press, isAtForm } = await startAtCode();
    await page.goto('/');
    await press('Sign out');
    await page.waitForURL('/login');
    await page.goto('/payout', { waitUntil: 'networkidle' });
    await isAtForm();
    expect(await page.evaluate('JSON.stringify([localStorage, sessionStorage])')).not.toContain(
      ANN,
    );
  });
});
