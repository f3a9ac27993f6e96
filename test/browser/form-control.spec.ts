import { ANN } from '../support/api';
import { screenshot } from '../support/browser';
import { ERROR, openForm } from '../support/sign-up-page';
import { eventually, gate } from '../support/waiting';

const STAY_ON_PAGE = `document.forms[0].addEventListener('submit', (event) => {
  event.preventDefault();
  window.submits = (window.submits ?? 0) + 1;
})`;

it('reflects its attributes, and takes properties that were set before its script loaded', async () => {
  const beforeRequest = jest.fn();
  const { page, element, type, shows } = await openForm({
    script: '/none.js',
    files: { '/none.js': '' },
    options: { beforeRequest },
  });
  await element.evaluate((tag, email) => {
    Object.assign(tag, {
      email,
      name: 'proof',
      headers: { 'X-Team': 'acme' },
      messages: { send: 'Go' },
    });
  }, ANN);
  await page.evaluate("import('/element.js').then(() => {})");
  await shows('[part~=primary]', 'Go');
  expect(await element.evaluate((tag) => [Object.keys(tag), tag.getAttribute('name')])).toEqual([
    [],
    'proof',
  ]);
  await element.evaluate((tag) => tag.focus());
  await type('email', '');
  await shows('[part=hint]', ANN);
  expect(beforeRequest.mock.calls[0][0].request.headers['x-team']).toBe('acme');

  const reflected = await page.evaluate(() => {
    const tag = document.createElement('email-verification');
    Object.assign(tag, {
      baseUrl: '/v',
      purpose: 'p',
      credentials: 'include',
      readOnly: true,
      autoSend: true,
    });
    const markup = tag.outerHTML;
    Object.assign(tag, { purpose: undefined, readOnly: false });
    return [markup, tag.getAttributeNames(), tag.baseUrl, tag.autoSend];
  });
  expect(reflected).toEqual([
    '<email-verification base-url="/v" purpose="p" credentials="include" readonly="" auto-send=""></email-verification>',
    ['base-url', 'credentials', 'auto-send'],
    '/v',
    true,
  ]);
});

it('fires input and change only when the proof appears or goes, and has a native validity', async () => {
  const { page, element, verify, shows } = await openForm();
  await page.evaluate(`window.seen = [];
    for (const type of ['input', 'change']) document.forms[0].addEventListener(type, () =>
      seen.push(type + ' ' + new FormData(document.forms[0]).has('email_verification_proof')))`);
  const validity = () =>
    element.evaluate((tag) => [
      tag.validity.valueMissing,
      tag.validationMessage,
      tag.reportValidity(),
      tag.form === document.forms[0],
    ]);
  expect(await validity()).toEqual([true, 'Verify your email address first.', false, true]);
  await shows(ERROR, 'Verify your email address first.');
  await verify();
  expect(await validity()).toEqual([false, '', true, true]);
  const setValue = (value) =>
    element.evaluate((tag, text) => ((tag.value = text), tag.value), value);
  expect(await setValue('forged')).toMatch(/^.{40,}$/);
  expect(await setValue('')).toBe('');
  await verify('bob@example.com');
  await page.getByRole('button', { name: 'Change address' }).click();
  const once = ['input true', 'change true', 'input false', 'change false'];
  expect(await page.evaluate('seen')).toEqual([...once, ...once]);
});

it.each([
  ['', ''],
  ['novalidate', ''],
  ['', `readonly email="${ANN}"`],
])("lets the form's own button send the code (form %s, element %s)", async (form, attributes) => {
  const { site, host, page, type, shows } = await openForm({ form, attributes });
  await shows('label', 'Email');
  await page.evaluate("addEventListener('invalid', (event) => (window.invalid = event), true)");
  if (!attributes) {
    await page.locator('#create').click();
    await shows(ERROR, 'Verify your email address first');
    await page.locator('#email:focus').fill(ANN);
  }
  await page.evaluate('document.forms[0].checkValidity(), (window.invalid = undefined)');
  expect(await page.evaluate("document.querySelector('email-verification').state.busy")).toBe(
    false,
  );
  await page.locator('#create').click();
  await page.locator('#code:focus').waitFor();
  // An `invalid` that is not cancelled shows the browser's bubble.
  expect(await page.evaluate('window.invalid?.defaultPrevented ?? true')).toBe(true);
  await page.locator('#create').click();
  await shows(ERROR, 'Verify your email address first');
  await type('code', await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
  expect([site.signUps, host.smtp.mails.length]).toEqual([0, 1]);
});

it('keeps an unspent proof through the reset after a submit, and not through a plain one', async () => {
  const { host, page, element, verify, shows } = await openForm({
    fields: '<button type="reset">Reset</button>',
  });
  await page.evaluate(STAY_ON_PAGE);
  const reset = async () => {
    await page.evaluate('document.forms[0].reset()');
    await eventually(async () =>
      expect(await element.evaluate((tag) => tag.state.busy)).toBe(false),
    );
    return element.evaluate((tag) => tag.value);
  };
  await verify();
  await page.locator('#create').click();
  expect(await reset()).not.toBe('');
  expect(await reset()).toBe('');

  await verify('bob@example.com');
  await page.locator('#create').click();
  await page.getByRole('button', { name: 'Reset' }).click();
  await shows('label', 'Email address');

  await verify('eve@example.com');
  await page.locator('#create').click();
  await host.service.consumeProof({
    proof: await element.evaluate((tag) => tag.value),
    purpose: 'sign-up',
  });
  expect([await reset(), await page.locator('#email').inputValue()]).toEqual(['', '']);
});

it('posts once while the server takes its time, and once for a double click that a script handles', async () => {
  const { site, page, verify, shows } = await openForm();
  await verify();
  const slow = gate();
  site.beforeSignUp = slow.opened;
  const secondClick = page.waitForEvent('console', (line) => line.text() === 'clicked');
  await page.evaluate(
    `create.click(); setTimeout(() => (create.click(), setTimeout(console.log, 300, 'clicked')), 300)`,
  );
  await secondClick;
  slow.open();
  await shows('body', `"email":"${ANN}"`);
  expect(site.signUps).toBe(1);

  await page.goto(site.url);
  await verify('bob@example.com');
  await page.evaluate(STAY_ON_PAGE);
  await page.locator('#create').dblclick();
  await page.locator('#create').click();
  expect(await page.evaluate('submits')).toBe(2);
});

it('gives password managers the verified address, also after a reload, and posts no field for it', async () => {
  const { page, verify, shows } = await openForm({
    fields: '<input type="password" name="password" aria-label="Password">',
  });
  await verify();
  await page.reload();
  await shows('[part=done]', ANN);
  expect(
    await page.evaluate(
      "[...document.forms[0].elements].find((field) => field.autocomplete === 'username').value",
    ),
  ).toBe(ANN);
  await page.locator('#create').click();
  await shows('body', '"fields":["password"]');
});

it('is the whole page after sign-up with readonly and auto-send', async () => {
  const { host, page, type, shows, wait, newTab } = await openForm({
    attributes: `email="${ANN}" readonly auto-send`,
    options: { maxResends: 0 },
  });
  await shows('[part=hint]', ANN);
  await host.smtp.nextCode(ANN);
  await screenshot(page, 'element-readonly');
  await wait(61);
  const second = await newTab();
  await second.shows('[part=hint]', ANN);
  await second.page.close();
  expect(await page.locator('[part~=back]:visible').count()).toBe(0);
  expect(host.events.filter(({ type }) => type === 'requested')).toHaveLength(1);

  // With no resend left and no way back, an expired code must not be a dead end.
  await wait(600);
  await page.getByRole('button', { name: 'Send a new code', exact: true }).click();
  await type('code', await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
  await page.reload();
  await shows('[part=done]', ANN);
  expect(host.smtp.mails).toHaveLength(2);
});

it('sends by itself once the cooldown that refused auto-send has passed', async () => {
  const { site, host, page, shows, wait } = await openForm();
  await host.post('/email-verification/request', { email: ANN });
  await host.smtp.nextCode(ANN);
  site.attributes = `email="${ANN}" auto-send`;
  await page.reload();
  await shows('[part=address-step] [part~=primary]', /Sending… \(\d:\d\d\)/);
  expect(await page.locator('#email-error').textContent()).toBe('');
  await wait(61);
  await page.locator('#code').fill(await host.smtp.nextCode(ANN));
  await shows('[part=done]', ANN);
  expect(host.smtp.mails).toHaveLength(2);
});
