import { ForbiddenException, InternalServerErrorException } from '@nestjs/common';
import { ANN } from '../support/api';
import { sample } from '../support/framework-apps';
import { ERROR, openForm } from '../support/sign-up-page';
import { gate } from '../support/waiting';

const DONE = '[part=done]';
const linkOf = (host) => /http\S+/.exec(host.smtp.mails[0].text)[0];

describe('a form that a script posts', () => {
  async function openVerified() {
    const script = sample('A page that posts JSON').replace(/'.*\/element'/, "'/element.js'");
    const form = await openForm({
      script: '/app.js',
      files: { '/app.js': script },
      fields: '<input name="password" aria-label="Password"><output></output>',
      link: { fragment: '' },
    });
    await form.verify();
    const proof = await form.element.evaluate((tag) => tag.value);
    const spend = () => form.host.service.consumeProof({ proof, purpose: 'sign-up' });
    return { ...form, proof, spend };
  }

  it('keeps a proof that the handler has given back, and drops one that the route refuses', async () => {
    const { page, element, shows, proof, spend } = await openVerified();
    await page.clock.pauseAt((await page.evaluate('Date.now()')) + 5000);
    await page.getByLabel('Password').fill('short');
    const checked = page.waitForResponse('**/verify');
    await page.locator('#create').click();
    await checked;
    await shows('output', 'too short');
    await shows(DONE, ANN);
    expect(await element.evaluate((tag) => tag.value)).toBe(proof);

    await spend();
    await page.locator('#create').click();
    await shows('output', 'has already been used');
    await shows(ERROR, 'Verify your address again');
    await shows('[for=email]', 'Email address');
    expect(await page.locator('#email').inputValue()).toBe(ANN);
  });

  it('waits 10 seconds for a route whose answer it cannot see', async () => {
    const { site, page, shows, wait, spend } = await openVerified();
    await page.clock.pauseAt((await page.evaluate('Date.now()')) + 5000);
    const slow = gate();
    site.beforeSignUp = slow.opened;
    await spend();
    await page.locator('#create').click();
    await wait(9);
    await page.evaluate("fetch('/page.css').then((response) => response.text())");
    await shows(DONE, ANN);
    await wait(1);
    await shows('[for=email]', 'Email address');
    slow.open();
  });

  it('gives a used link no spent proof from a background tab', async () => {
    const { host, newTab, spend } = await openVerified();
    await spend();
    const opened = await newTab(linkOf(host));
    await opened.shows('[part=link-notice]', 'already been used');
    expect(await opened.element.evaluate((tag) => tag.value)).toBe('');
  });

  it('drops the proof in the first tab once the second has used it', async () => {
    const { host, shows, newTab } = await openVerified();
    const second = await newTab(linkOf(host));
    await second.shows(DONE, ANN);
    await second.page.locator('#create').click();
    await second.shows('output', 'Welcome');
    await shows('[for=email]', 'Email address');
  });
});

it('clears every purpose in every tab from a page with no element, and says that the link has ended', async () => {
  const { site, host, page, enter, shows, newTab } = await openForm({
    link: { fragment: '' },
    options: { purposes: ['sign-up', 'invite'] },
  });
  await enter();
  await page.goto(`${host.origin}/page.css`);
  site.body = '<email-verification purpose="invite"></email-verification>';
  const invited = await newTab();
  await invited.verify('bob@example.com');

  site.body = '';
  const signingOut = await newTab();
  await signingOut.page.evaluate("customElements.get('email-verification').clearAll()");
  await invited.shows('[for=email]', 'Email address');
  expect(await page.evaluate('JSON.stringify(localStorage)')).not.toContain('@');

  site.body = undefined;
  await page.goto(linkOf(host));
  await shows('[part=link-notice]', 'This attempt has expired');
  expect(await page.locator('#email').inputValue()).toBe('');
});

it("shows the message of the app's own 4xx as text, and not that of a 5xx", async () => {
  const message = 'That is <b>not</b> your address {when}.';
  const beforeRequest = ({ email }) => {
    throw email === ANN
      ? new ForbiddenException(message)
      : new InternalServerErrorException('Secret');
  };
  const { page, type, shows } = await openForm({ options: { beforeRequest } });
  await page.locator('#email').focus();
  await type('email', ANN);
  await shows(ERROR, message);
  await page.locator('#email').fill('');
  await type('email', 'bob@example.com');
  await shows(ERROR, 'Something went wrong');
});
