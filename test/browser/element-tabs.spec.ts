import { ANN } from '../support/api';
import { screenshot } from '../support/browser';
import { codeBlocks } from '../support/markdown';
import { ERROR, openForm } from '../support/sign-up-page';
import { eventually, gate } from '../support/waiting';

const ALONE = '<email-verification purpose="sign-up"></email-verification>';
const ELSEWHERE = `${ANN} was verified in another tab or browser.`;
const NOTE_SOURCE =
  "document.addEventListener('verified', ({ detail }) => (window.source = detail.source));";
const sampleWith = (text) =>
  codeBlocks('docs/browser.md', 'js').find((code) => code.includes(text));
const linkOf = (host) => /http\S+/.exec(host.smtp.mails[0].text)[0];

/** A page whose email has a link, and which runs `script` beside the element. */
const openWith = (script, settings) =>
  openForm({
    link: { fragment: '' },
    script: '/app.js',
    files: { '/app.js': `import '/element.js'; ${script}` },
    ...settings,
  });

it('says where the proof came from', async () => {
  const { host, page, enter, shows, newTab } = await openWith(NOTE_SOURCE);
  await enter();
  const second = await newTab(linkOf(host));
  await second.shows('[part=done]', ANN);
  await shows('[part=done]', ANN);
  expect([await second.page.evaluate('source'), await page.evaluate('source')]).toEqual([
    'link',
    'tab',
  ]);
  await page.reload();
  await shows('[part=done]', ANN);
  expect(await page.evaluate('source')).toBe('storage');
});

it.each(['link', 'code'])("posts the manual's form once from two tabs, by %s", async (source) => {
  const { site, host, enter, shows, newTab } = await openWith(sampleWith('detail.source'));
  // A tab takes another's proof only while it is unspent.
  const { open, opened } = gate();
  site.beforeSignUp = opened;
  const otp = await enter();
  const second = await newTab(source === 'link' ? linkOf(host) : undefined);
  if (source === 'code') await second.page.locator('#code').fill(otp);
  await shows('[part=done]', ANN).finally(open);
  await second.shows('body', `"email":"${ANN}"`);
  expect(site.signUps).toBe(1);
});

it("leads to the sign-in page after a 401, with the manual's sample", async () => {
  const { page, type } = await openWith(sampleWith('statechange'));
  await page.route('**/request', (route) =>
    route.fulfill({ status: 401, json: { statusCode: 401, message: 'Unauthorized' } }),
  );
  await page.locator('#email').focus();
  await type('email', ANN);
  await eventually(() => expect(page.url()).toMatch(/\/sign-in$/));
});

it.each([
  ['at once', 'target.remove()'],
  ['in a microtask', 'queueMicrotask(() => target.remove())'],
])("finishes the first tab when the link's tab removes the element %s", async (_, remove) => {
  const { host, enter, shows, newTab } = await openWith(
    `document.addEventListener('verified', ({ target, detail }) => detail.source === 'link' && ${remove});`,
  );
  await enter();
  const second = await newTab(linkOf(host));
  await shows('[part=done]', `${ANN} is verified.`);
  await second.element.waitFor({ state: 'detached' });
});

describe('a tab that missed the proof', () => {
  async function missProof(settings) {
    const tab = await openWith('', settings);
    await tab.page.addInitScript('delete window.BroadcastChannel');
    await tab.page.reload();
    const otp = await tab.enter();
    await (await tab.newTab(linkOf(tab.host))).shows('[part=done]', ANN);
    await tab.wait(601);
    await tab.page.evaluate("dispatchEvent(new Event('focus'))");
    return { ...tab, otp };
  }

  it('says so, also after a reload', async () => {
    const { page, shows, expectAccessible } = await missProof({ body: ALONE });
    await shows('[part=done]', ELSEWHERE);
    await page.reload();
    await shows('[part=done]', ELSEWHERE);
    expect(await page.locator('#code').isVisible()).toBe(false);
    await expectAccessible();
  });

  it('still takes the code inside a form', async () => {
    const { page, otp, shows, expectAccessible } = await missProof();
    await shows('[part=notice]', ELSEWHERE);
    expect(await page.locator(`${ERROR}, [part~=resend]:visible`).count()).toBe(0);
    await expectAccessible();
    await screenshot(page, 'element-elsewhere');
    await page.locator('#code').fill(otp);
    await shows('[part=done]', `${ANN} is verified.`);
    await page.locator('#create').click();
    await shows('body', `"email":"${ANN}"`);
  });
});
