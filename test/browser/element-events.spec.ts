import { UnauthorizedException } from '@nestjs/common';
import { ANN, otherThan } from '../support/api';
import { ERROR, openForm } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

const SET_HEADERS = "document.querySelector('email-verification').headers = { 'X-Team': 'acme' }";
const focusOf = (page) =>
  page.evaluate('(document.activeElement.shadowRoot ?? document).activeElement.id');

it.each([
  ['a later module script', SET_HEADERS],
  ['a DOMContentLoaded handler', `addEventListener('DOMContentLoaded', () => { ${SET_HEADERS} })`],
])('lets %s set headers before any call', async (_, script) => {
  const { site, page, shows } = await openForm({ files: { '/late.js': script } });
  const calls = [];
  page.on('request', (request) => {
    if (request.url().includes('/email-verification/')) calls.push(request.headers()['x-team']);
  });
  // The script arrives only after the element has restored its state, or begun a call to do so.
  await page.route('**/late.js', async (route) => {
    await page.locator('[part=label]:visible').waitFor();
    await route.continue();
  });
  site.attributes = `email="${ANN}" auto-send`;
  site.fields = '<script type="module" src="/late.js"></script>';
  for (const path of ['request', 'status']) {
    await Promise.all([page.waitForResponse(`**/${path}`), page.reload()]);
    await shows('[part=hint]', ANN);
  }
  expect(new Set(calls)).toEqual(new Set(['acme']));
});

it('takes "false" as off', async () => {
  const { host, page, element, enter } = await openForm({
    attributes: `email="${ANN}" auto-send="false" readonly="false" autofocus="false"`,
  });
  const flags = () => element.evaluate((tag) => [tag.autoSend, tag.readOnly, tag.autofocus]);
  expect([await flags(), await focusOf(page)]).toEqual([[false, false, false], '']);
  await enter('bob@example.com');
  expect(host.events.filter(({ type }) => type === 'requested')).toHaveLength(1);
  await element.evaluate((tag) => (tag.readOnly = true));
  expect(await flags()).toEqual([false, true, false]);
});

it('tells the page of each state, and so of a failure', async () => {
  const beforeRequest = jest.fn().mockRejectedValueOnce(new UnauthorizedException());
  const { page, type, shows, verify } = await openForm({ options: { beforeRequest } });
  await page.evaluate(`window.seen = [];
    document.addEventListener('statechange', ({ detail, target }) =>
      seen.push([detail.step, detail.error?.statusCode, detail === target.state].join()))`);
  await page.locator('#email').focus();
  await type('email', ANN);
  await shows(ERROR, /./);
  expect(await page.evaluate('seen.at(-1)')).toBe('address,401,true');
  await verify();
  expect(await page.evaluate('seen.at(-1)')).toBe('done,,true');
});

it('focuses the first step that is shown, with autofocus', async () => {
  const { site, page, enter, shows } = await openForm({ attributes: 'autofocus' });
  await eventually(async () => expect(await focusOf(page)).toBe('email'));
  const otp = await enter();
  await page.reload();
  await eventually(async () => expect(await focusOf(page)).toBe('code'));
  await page.keyboard.type(otherThan(otp));
  await shows(ERROR, 'not right');

  site.attributes = 'email="bob@example.com" readonly auto-send autofocus';
  await page.reload();
  await shows('[part=hint]', 'bob@example.com');
  expect(await focusOf(page)).toBe('code');
});

it('leaves the focus in a field that the person chose before the script loaded', async () => {
  const { page, shows } = await openForm({
    attributes: `email="${ANN}" auto-send autofocus`,
    fields: '<input id="name" aria-label="Name">',
    script: '/none.js',
    files: { '/none.js': '' },
  });
  await page.locator('#name').focus();
  await page.evaluate("import('/element.js').then(() => {})");
  await shows('[part=hint]', ANN);
  expect(await focusOf(page)).toBe('name');
});
