import puppeteer from 'puppeteer-core';
import { ANN, otherThan } from '../support/api';
import { CHROMIUM_ARGS, findProgram, screenshot } from '../support/browser';
import { afterTest } from '../support/disposal';
import { startSite } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

// Puppeteer drives a stock Firefox, and leaves the back-forward cache on.
const LAUNCH = {
  chromium: () => ({
    executablePath: findProgram('chromium', 'CHROMIUM_PATH'),
    args: [...CHROMIUM_ARGS, '--no-sandbox'],
  }),
  firefox: () => ({
    browser: 'firefox',
    executablePath: findProgram('firefox-esr', 'FIREFOX_PATH'),
    extraPrefsFirefox: { 'network.dns.disabled': true, 'devtools.jsonview.enabled': false },
  }),
};

it.each(Object.keys(LAUNCH))(
  'signs up in %s after a closed tab, and Back shows no spent proof',
  async (name) => {
    const site = await startSite({ csp: false });
    const browser = await puppeteer.launch({ ...LAUNCH[name](), timeout: 90_000 });
    afterTest(() => browser.close());
    let page;
    const open = async () => {
      page = await browser.newPage();
      await page.goto(site.url);
    };
    const becomes = (expression, expected) =>
      eventually(async () => expect(await page.evaluate(expression)).toMatchObject(expected));
    const shows = (state) =>
      becomes("JSON.parse(JSON.stringify(document.querySelector('email-verification').state))", {
        busy: false,
        ...state,
      });

    await open();
    await page.type('email-verification >>> #email', ANN);
    await page.click('#create');
    await shows({ step: 'code' });
    const otp = await site.host.smtp.nextCode(ANN);
    await page.close();

    await open();
    await shows({ step: 'code' });
    await page.type('email-verification >>> #code', otherThan(otp));
    await shows({ attemptsRemaining: 4 });
    await screenshot(page, name);
    await page.keyboard.type(otp);
    await shows({ step: 'done' });

    await page.evaluate(`addEventListener('pageshow', ({ persisted }) => queueMicrotask(() => queueMicrotask(() =>
    (window.back = { persisted, value: document.querySelector('email-verification').value }))))`);
    await page.click('#create', { count: 2 });
    await becomes('[document.body.innerText]', [expect.stringContaining(`"email":"${ANN}"`)]);
    await page.evaluate('setTimeout(() => history.back())');
    await shows({ step: 'address' });
    expect(site.signUps).toBe(1);
    expect(await page.evaluate('window.back')).toEqual({ persisted: true, value: '' });
  },
  150_000,
);
