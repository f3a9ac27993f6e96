import { ANN, otherThan } from '../support/api';
import { ERROR, startSite } from '../support/sign-up-page';
import { KEYS, openInWebKit } from '../support/webkit';

jest.setTimeout(150_000);

const SLOT = '[part~=slot]';
const HIGHLIGHTED = `find('${SLOT}').flatMap((slot, index) => (slot.part.contains('active-slot') ? [index] : []))`;

/** A form in WebKit whose code has been requested. */
async function awaitingCode(settings) {
  const site = await startSite(settings);
  const browser = await openInWebKit(site.url);
  await browser.click('#email');
  await browser.type(ANN + KEYS.Enter);
  await browser.shows('[part=hint]', ANN);
  await browser.becomes(HIGHLIGHTED, [0]);
  return {
    ...browser,
    site,
    otp: await site.host.smtp.nextCode(ANN),
    count: (wanted) => site.host.events.filter(({ type }) => type === wanted).length,
  };
}

it('signs up after a reload and a wrong code', async () => {
  const { site, otp, goto, click, type, shows, screenshot } = await awaitingCode();
  await goto(site.url);
  await click('#code');
  await type(otherThan(otp));
  await shows(ERROR, 'not right');
  await screenshot('webkit');
  await type(otp);
  await shows('[part=done]', ANN);
  await click('#create');
  await shows('body', `"email":"${ANN}"`);
  expect([site.signUps, site.host.smtp.mails.length]).toEqual([1, 1]);
});

it('finishes in both tabs with the link, and only shows the code in another browser', async () => {
  const { site, otp, newTab, evaluate, click, shows, count } = await awaitingCode({
    link: { fragment: '' },
  });
  const [link] = /http\S+/.exec(site.host.smtp.mails[0].text);
  await (await openInWebKit(link)).shows('[part=link-code]', otp);
  expect(count('verified')).toBe(0);

  const backToFirstTab = await newTab(link);
  await shows('[part=done]', ANN);
  expect(await evaluate('location.href')).toBe(site.url);
  await backToFirstTab();
  await shows('[part=done]', ANN);
  await click('#create');
  await shows('body', `"email":"${ANN}"`);
  expect(count('verified')).toBe(1);
});
