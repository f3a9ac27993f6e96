import { ANN, otherThan } from '../support/api';
import { buildElementAt } from '../support/release-element';
import { openForm } from '../support/sign-up-page';
import { eventually } from '../support/waiting';

const COMMITS = { 0.2: '61f6283', 0.3: '3fd0eaf', 0.4: 'b157f48' };
const OLD = '/old-element.js';
const TODAY = '/email-verification/element.js';

const scripts = {};
beforeAll(async () => {
  for (const [release, commit] of Object.entries(COMMITS)) {
    scripts[release] = await buildElementAt(commit);
  }
});

const stateOf = ({ element }) => element.evaluate((tag) => tag.state);
const expectState = (tab, state) =>
  eventually(async () => expect(await stateOf(tab)).toMatchObject({ busy: false, ...state }));
const enterCode = ({ page }, code) => page.locator('#code').fill(code);

/** A form whose element is that of `release`, at the code. `upgrade` reloads it with today's. */
async function atCodeIn(release) {
  const tab = await openForm({
    script: OLD,
    files: { [OLD]: scripts[release] },
    attributes: 'base-url="/email-verification"',
    link: { fragment: '' },
  });
  const otp = await tab.enter();
  const upgrade = async () => {
    Object.assign(tab.site, { script: TODAY, attributes: '' });
    await tab.page.reload();
  };
  return { ...tab, otp, upgrade };
}

async function expectSignUp({ page, shows, host }) {
  await page.locator('#create').click();
  await shows('body', `"email":"${ANN}"`);
  expect(host.smtp.mails).toHaveLength(1);
}

describe.each(Object.keys(COMMITS))('what the element of %s stored', (release) => {
  it('opens at the code, with its wrong codes, and finishes', async () => {
    const tab = await atCodeIn(release);
    await enterCode(tab, otherThan(tab.otp));
    await expectState(tab, { attemptsRemaining: 4 });
    const { reference } = await stateOf(tab);
    await tab.upgrade();
    await expectState(tab, { step: 'code', email: ANN, reference });
    await enterCode(tab, otherThan(tab.otp));
    await expectState(tab, { attemptsRemaining: 4, error: expect.anything() });
    await enterCode(tab, tab.otp);
    await expectState(tab, { step: 'done' });
    await expectSignUp(tab);
  });

  it('finishes a verification whose response was lost', async () => {
    const tab = await atCodeIn(release);
    const verified = new Promise((resolve) =>
      tab.page.route('**/verify', (route) => route.fetch().then(resolve), { times: 1 }),
    );
    await enterCode(tab, tab.otp);
    await verified;
    await tab.upgrade();
    await expectState(tab, { step: 'done' });
    await expectSignUp(tab);
  });

  it('opens with its proof', async () => {
    const tab = await atCodeIn(release);
    await enterCode(tab, tab.otp);
    await expectState(tab, { step: 'done' });
    const { proof } = await stateOf(tab);
    await tab.upgrade();
    await expectState(tab, { step: 'done', proof });
    await expectSignUp(tab);
  });
});

describe.each(['0.3', '0.4'])('a tab that still runs %s', (release) => {
  const linkOf = ({ host }) => /http\S+/.exec(host.smtp.mails[0].text)[0];

  it("shares its challenge with today's tab, and takes its proof and its clear()", async () => {
    const old = await atCodeIn(release);
    old.site.script = TODAY;
    const opened = await old.newTab(linkOf(old));
    await expectState(opened, { step: 'done' });
    await expectState(old, { step: 'done', proof: (await stateOf(opened)).proof });
    await opened.element.evaluate((tag) => tag.clear());
    await expectState(old, { step: 'address', email: '' });
  });

  it("gives its proof and its clear() to today's tab", async () => {
    const old = await atCodeIn(release);
    await enterCode(old, old.otp);
    await expectState(old, { step: 'done' });
    old.site.script = TODAY;
    const opened = await old.newTab(linkOf(old));
    await expectState(opened, { step: 'done', proof: (await stateOf(old)).proof });
    await old.element.evaluate((tag) => tag.clear());
    await expectState(opened, { step: 'address', email: '' });
  });
});
