import { ANN, otherThan } from '../support/api';
import { newPage, screenshot } from '../support/browser';
import { ERROR, openForm, visit } from '../support/sign-up-page';

/** A form whose code has been requested, and the link in its email. */
async function awaitingLink({ fragment = '', ...settings } = {}) {
  const form = await openForm({
    link: { fragment },
    fields: '<input name="name" aria-label="Name">',
    ...settings,
  });
  const { host, site } = form;
  const otp = await form.enter();
  const lastLink = () => /http\S+/.exec(host.smtp.mails.at(-1).text)[0];
  const count = (wanted) => host.events.filter(({ type }) => type === wanted).length;
  return {
    ...form,
    otp,
    link: lastLink(),
    lastLink,
    count,
    /** Opens a URL in another browser. `posts` are the bodies of its calls. */
    async elsewhere(url) {
      const page = await newPage({ viewport: { width: 320, height: 480 } });
      const posts = [];
      page.on(
        'request',
        (request) => request.method() === 'POST' && posts.push(request.postDataJSON()),
      );
      return { ...(await visit(page, site, url)), posts };
    },
  };
}

it.each([
  ['the body', { tokenTransport: 'body' }, ''],
  ['a cookie, behind a hash router', { tokenTransport: 'cookie' }, '#/verify?from=email'],
])(
  'finishes in both tabs of the browser that asked, with the token in %s',
  async (_name, options, fragment) => {
    const { site, page, link, shows, newTab, count } = await awaitingLink({ options, fragment });
    await page.getByLabel('Name').fill('Ann');
    const opened = await newTab(link);
    await opened.shows('[part=done]', ANN);
    expect([
      opened.page.url(),
      await opened.page.evaluate('JSON.stringify(history.state)'),
    ]).toEqual([site.url + fragment, '{}']);
    await shows('[part=done]', ANN);

    // People click twice.
    await (await newTab(link)).shows('[part=done]', ANN);
    expect(await page.getByLabel('Name').inputValue()).toBe('Ann');
    await page.locator('#create').click();
    await shows('body', `"email":"${ANN}"`);
    expect(count('verified')).toBe(1);

    await opened.page.evaluate("dispatchEvent(new Event('focus'))");
    await opened.shows('[for=email]', 'Email address');
  },
);

it.each(['remove()', 'queueMicrotask(remove)'])(
  "finishes in the first tab when the link's page calls %s on verified",
  async (call) => {
    const { page, link, shows, newTab } = await awaitingLink();
    await page.context().addInitScript(`addEventListener('verified', ({ target, detail }) => {
      const remove = () => target.remove();
      window.source = detail.source;
      ${call};
    })`);
    const opened = await newTab(link);
    await shows('[part=done]', ANN);
    expect([await opened.page.evaluate('window.source'), await opened.element.count()]).toEqual([
      'link',
      0,
    ]);
  },
);

it('only shows the code to a scanner that runs the scripts, and still works once the first tab has closed', async () => {
  const { site, page, link, otp, elsewhere, newTab, count } = await awaitingLink();
  site.attributes = `email="${ANN}" readonly auto-send`;
  const scanner = await elsewhere(link);
  await scanner.shows(
    '[part=link-step]',
    new RegExp(`where you started[^]*${otp}[^]*may have expired[^]*Never pass it on`),
  );
  expect(scanner.page.url()).toBe(link);
  await scanner.expectAccessible();
  await screenshot(scanner.page, 'element-link');
  await scanner.page.reload();
  await scanner.shows('[part=link-code]', otp);
  await scanner.page.locator('#create').click();
  await scanner.shows(ERROR, 'Verify your email address first');
  site.attributes = '';
  await scanner.page.reload();
  await scanner.shows('[part=link-code]', otp);
  await scanner.page.locator('#create').click();
  await scanner.shows('#link-error', 'Verify your email address first');
  await scanner.page.getByRole('button', { name: 'Start again here' }).click();
  await scanner.shows('[for=email]', 'Email address');
  const lookUp = { purpose: 'sign-up', link_reference: /=(\w+)\./.exec(link)[1] };
  expect([scanner.posts, count('verified')]).toEqual([[lookUp, lookUp, lookUp], 0]);
  expect(scanner.page.url()).toBe(site.url);

  await page.close();
  await (await newTab(link)).shows('[part=done]', ANN);
  expect(count('requested')).toBe(1);
});

it('takes the typed code in a tab that slept through the link, also after a typo', async () => {
  const { page, link, otp, type, shows, newTab } = await awaitingLink();
  await page.addInitScript('delete window.BroadcastChannel');
  await page.reload();
  await (await newTab(link)).shows('[part=done]', ANN);
  await page.reload();
  await page.locator('#code').focus();
  await type('code', otherThan(otp));
  await shows(ERROR, 'not right');
  await type('code', otp);
  await shows('[part=done]', ANN);
  await page.locator('#create').click();
  await shows('body', `"email":"${ANN}"`);
});

it.each([
  [true, '[part=done]', ANN],
  [false, ERROR, 'older code'],
])(
  "takes an earlier email's link, in the same tab, as it would its code (keepEarlierCodes: %s)",
  async (keepEarlierCodes, part, text) => {
    const { host, page, link, lastLink, wait, shows } = await awaitingLink({
      options: { keepEarlierCodes },
    });
    await wait(61);
    await page.getByRole('button', { name: 'Send a new code', exact: true }).click();
    await host.smtp.nextCode(ANN);
    await page.goto(link);
    await shows(part, text);
    await page.goto(lastLink());
    await shows('[part=done]', ANN);
  },
);

it('says that a link has expired, and offers the way on', async () => {
  const { host, page, link, newTab, count } = await awaitingLink();
  await page.close();
  host.clock.advance(601);
  const late = await newTab(link);
  await late.shows(ERROR, 'The code has expired');
  await late.shows('[part~=primary][aria-disabled=false]', 'Send a new code');
  await late.page.close();
  host.clock.advance(1200);
  await (await newTab(link)).shows(ERROR, 'Start again');
  expect(count('wrong_guess')).toBe(0);
});

it("spends no attempt on another challenge's link, or on a damaged one", async () => {
  const { site, host, page, link, otp, shows, element } = await awaitingLink();
  const calls = [];
  page.on('request', (request) => calls.push(request.url()));
  const [, reference] = /=(\w+)\./.exec(link);
  for (const value of [
    `${reference}.${otp}x`,
    `${reference}.12345`,
    `${reference}.<b>123456</b>`,
    `Call-us.${otp}`,
    '%E0%A4%A',
    '',
  ]) {
    await page.goto(`${site.url}#email-verification=${value}`);
    await page.waitForURL(site.url);
    await shows('[part=link-notice]', 'This link is damaged');
    expect(await element.evaluate((tag) => tag.state.linkCode)).toBeUndefined();
  }
  await page.goto(`${site.url}#email-verification=AAAA.123456`);
  await shows('[part=link-notice]', 'from another email');
  expect(await element.getByText('123456').count()).toBe(0);
  await shows('[part=hint]', ANN);
  await screenshot(page, 'element-link-other');
  expect(calls.filter((url) => url.endsWith('/verify'))).toEqual([]);
  expect(host.smtp.mails).toHaveLength(1);
});

it('spends no attempt of the challenge that has since taken over the cookie', async () => {
  const { host, page, link, newTab, count } = await awaitingLink({
    options: { tokenTransport: 'cookie' },
  });
  await page.goto(`${host.origin}/page.css`);
  await page.request.post(`${host.origin}/email-verification/request`, {
    data: { email: 'bob@example.com' },
  });
  await host.smtp.nextCode('bob@example.com');
  await (await newTab(link)).shows(ERROR, 'Start again');
  expect(count('wrong_guess')).toBe(0);
});
