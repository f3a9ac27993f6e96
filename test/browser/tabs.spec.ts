import { ANN } from '../support/api';
import { ERROR, openForm } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

const BOB = 'bob@example.com';
const stored = (page, storage) => page.evaluate(`JSON.stringify({ ...${storage} })`);

async function expectOnlyEndings(page) {
  expect(await page.evaluate('Object.keys(localStorage)')).toEqual([
    expect.stringMatching(/^email_verification_past /),
  ]);
}

async function expectFresh({ element, page }, email = '') {
  await eventually(async () =>
    expect(await element.evaluate((tag) => tag.state)).toMatchObject({
      step: 'address',
      busy: false,
      email: '',
      error: undefined,
    }),
  );
  expect(await page.locator('#email').inputValue()).toBe(email);
}

it('keeps the code step for a tab that is opened after the first has closed, and never the proof', async () => {
  const { host, page, enter, newTab } = await openForm();
  const otp = await enter();
  await page.close();

  const second = await newTab();
  await second.page.locator('#code').fill(otp);
  await second.shows('[part=done]', ANN);
  const routes = `${host.origin}/email-verification sign-up`;
  expect(JSON.parse(await stored(second.page, 'localStorage'))).toEqual({
    [`email_verification_shared ${routes}`]: expect.stringMatching(/^\{"id":"\w+"\}$/),
    [`email_verification_past ${routes}`]: expect.stringMatching(/^\[\["[A-Z]{4}","used"\]\]$/),
  });
  await second.page.close();
  await expectFresh(await newTab());
  expect(host.smtp.mails).toHaveLength(1);
});

it('keeps a code whose response was lost out of localStorage, and takes it again in a new tab', async () => {
  const { page, enter, type, newTab } = await openForm();
  const otp = await enter();
  const verified = new Promise((resolve) =>
    page.route('**/verify', (route) => route.fetch().then(resolve)),
  );
  await type('code', otp);
  await verified;
  expect(await stored(page, 'localStorage')).not.toContain(`"${otp}`);
  await page.close();

  const second = await newTab();
  await second.page.locator('#code').fill(otp);
  await second.shows('[part=done]', ANN);
});

it('continues in a tab that was already open, and keeps two addresses apart', async () => {
  const { host, page, enter, type, shows, newTab } = await openForm();
  const second = await newTab();
  await second.shows('label', 'Email address');
  const otp = await enter();
  await second.page.locator('#email').focus();
  await second.type('email', ANN);
  await second.shows('[part=hint]', ANN);
  await second.page.getByRole('button', { name: 'Change address' }).click();
  await second.enter(BOB);

  await page.reload();
  await page.locator('#code').focus();
  await type('code', otp);
  await shows('[part=done]', ANN);
  await (await newTab()).shows('[part=hint]', BOB);
  expect(host.smtp.mails).toHaveLength(2);
});

it('forgets an expired challenge in silence', async () => {
  const { enter, wait, page, newTab } = await openForm();
  await enter();
  await page.goto('about:blank');
  await wait(1801);
  const next = await newTab();
  await expectFresh(next);
  expect(await stored(next.page, 'localStorage')).not.toContain(ANN);
});

it('clears every tab, also one that shows another page meanwhile', async () => {
  const first = await openForm();
  await first.verify();
  await first.page.goto(`${first.host.origin}/page.css`);
  const [second, third] = [await first.newTab(), await first.newTab()];
  await second.enter(BOB);
  await third.element.evaluate((tag) => tag.clear());

  await expectFresh(second);
  await first.page.goto(first.site.url);
  await expectFresh(first);
  for (const { page } of [first, second, third]) {
    expect(await stored(page, 'sessionStorage')).toBe('{}');
    await expectOnlyEndings(page);
  }
});

it('stays cleared when the message overtakes the change of localStorage', async () => {
  const tab = await openForm();
  await tab.enter();
  await tab.page.evaluate(
    'new BroadcastChannel(localStorage.key(0)).postMessage({ cleared: true })',
  );
  await expectFresh(tab);
  await expectOnlyEndings(tab.page);
});

it('drops progress that was made while the page had another email', async () => {
  const tab = await openForm({ attributes: `email="${ANN}"` });
  const { site, page, element, verify, enter, shows } = tab;
  const reloadWith = (attributes) => ((site.attributes = attributes), page.reload());
  // The person may still choose another address than the page's.
  await verify('ann@work.example');
  await page.reload();
  await shows('[part=done]', 'ann@work.example');

  // A page that sets `email` late loses nothing.
  await reloadWith('');
  await expectFresh(tab);
  await element.evaluate((tag, email) => (tag.email = email), ANN);
  await shows('[part=done]', 'ann@work.example');

  await reloadWith(`email="${BOB}"`);
  await expectFresh(tab, BOB);
  expect(await stored(page, 'sessionStorage')).toBe('{}');

  await enter(BOB);
  await element.evaluate((tag, email) => (tag.email = email), ANN);
  await expectFresh(tab, ANN);
  expect(await stored(page, 'localStorage')).not.toContain(BOB);
});

it("uses the page's own storage alone", async () => {
  const script = `import '/element.js'; document.querySelector('email-verification').options = { storage: sessionStorage };`;
  const { page, enter, shows, newTab } = await openForm({
    script: '/app.js',
    files: { '/app.js': script },
  });
  await enter();
  await page.reload();
  await shows('[part=hint]', ANN);
  expect(await stored(page, 'localStorage')).toBe('{}');
  await expectFresh(await newTab());
});

it('works where storage is blocked', async () => {
  const { page, verify } = await openForm();
  await page.addInitScript(`for (const name of ['localStorage', 'sessionStorage'])
    Object.defineProperty(window, name, { get() { throw new Error('Denied'); } })`);
  await page.reload();
  await verify();
  expect(await page.locator(ERROR).count()).toBe(0);
});
