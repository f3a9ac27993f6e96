// Challenges that the app's own handler has opened: the flow gets them by token, or as a signed-in user's.
import { ANN, otherThan } from '../../test/support/api';
import { fakeBrowser, fetchWithCookie, linkTo } from '../../test/support/fake-browser';
import { startHost } from '../../test/support/host';
import { sendFromHandler, signedInAs, signedInPurpose } from '../../test/support/signed-in';
import { eventually } from '../../test/support/waiting';
import { EmailVerificationClient } from './client';

const BOB = 'bob@example.com';

/** A host whose handler has sent Ann an email, and a browser in which `session.user` is signed in. */
async function afterSignUp(options) {
  const host = await startHost(
    { delivery: { mode: 'inline' }, ...options },
    { providers: [signedInPurpose()] },
  );
  const baseUrl = `${host.origin}/email-verification`;
  const session = { user: 'ann' };
  const headers = () => (session.user ? signedInAs(session.user) : {});
  const newBrowser = () => fakeBrowser({ baseUrl, headers });
  const browser = newBrowser();
  const sent = await sendFromHandler(host);
  return {
    ...sent,
    host,
    baseUrl,
    session,
    browser,
    newBrowser,
    link: linkTo(sent.reference, sent.otp),
    open: (url, settings) => browser.newTab({ url }).load(settings),
    count: (wanted) => host.events.filter(({ type }) => type === wanted).length,
  };
}

const expectState = (tab, state) =>
  eventually(() => expect(tab.state).toMatchObject({ busy: false, ...state }));

describe('adopt', () => {
  it('continues in the client, which keeps its token when another is refused', async () => {
    const { baseUrl, token, reference, otp } = await afterSignUp();
    const client = new EmailVerificationClient({ baseUrl });
    expect(await client.adopt(token)).toMatchObject({ email: ANN, reference });
    await expect(client.adopt('bad')).rejects.toMatchObject({ errorCode: 'token_invalid' });
    const { proof } = await client.verify(otp);
    await client.adopt(token);
    expect((await client.verify(otp)).proof).toBe(proof);
  });

  it('continues with reload, resend and the link, for someone who is not signed in', async () => {
    const { host, session, open, token, reference } = await afterSignUp();
    session.user = undefined;
    const tab = await open();
    await tab.flow.adopt(token);
    expect((await tab.load()).state).toMatchObject({ step: 'code', email: ANN, reference });
    host.clock.advance(60);
    await tab.flow.resend();
    const { proof } = (await open(linkTo(reference, await host.smtp.nextCode(ANN)))).state;
    await expectState(tab, { step: 'done', proof });
  });

  it('keeps the proof when it is given either token of the challenge again', async () => {
    const { host, open, token, otp } = await afterSignUp();
    const further = await host.service.request({ email: ANN, userId: 'ann', resume: true });
    const tab = await open();
    await tab.flow.adopt(token);
    await tab.flow.submit(otp);
    const { proof } = tab.state;
    for (const again of [token, further.token]) {
      await tab.flow.adopt(again);
      expect((await tab.load()).state).toMatchObject({ step: 'done', proof });
    }
  });

  it('gives an error and the address step for a bad token, and keeps the challenge that it had', async () => {
    const { open, token } = await afterSignUp();
    const tab = await open();
    await tab.flow.adopt(token);
    await tab.flow.adopt('bad');
    expect(tab.state).toMatchObject({ step: 'address', error: { errorCode: 'token_invalid' } });
    await tab.flow.start(ANN);
    expect([tab.state.step, tab.calls.includes('request')]).toEqual(['code', false]);
  });

  it('finishes with the link that was opened before the token came', async () => {
    const { session, open, token, link } = await afterSignUp();
    session.user = undefined;
    const tab = await open(link);
    await tab.flow.adopt(token);
    expect([tab.state.step, tab.state.linkCode, tab.sources]).toEqual([
      'done',
      undefined,
      ['link'],
    ]);
  });

  it('says that a challenge is verified or locked', async () => {
    const { host, open, token, otp } = await afterSignUp({ maxAttempts: 1 });
    const bobs = await sendFromHandler(host, { email: BOB, userId: 'bob' });
    await host.verify(token, otp);
    await host.verify(bobs.token, otherThan(bobs.otp));
    const tab = await open();
    await tab.flow.adopt(token);
    expect(tab.state.verifiedElsewhere).toBe(true);
    await tab.flow.adopt(bobs.token);
    expect(tab.state).toMatchObject({
      step: 'address',
      error: { errorCode: 'attempts_exhausted' },
    });
  });
});

describe("a signed-in user's link", () => {
  it('finishes in any browser, and the look-up carries no code', async () => {
    const { host, open, link, reference } = await afterSignUp();
    const bodies = [];
    const tab = await open(link, {
      fetch: (url, init) => (bodies.push(JSON.parse(init.body)), fetch(url, init)),
    });
    expect([tab.state.step, tab.sources, host.smtp.mails.length]).toEqual(['done', ['link'], 1]);
    expect([bodies[0], tab.location.href]).toEqual([
      { link_reference: reference },
      link.split('#')[0],
    ]);
  });

  it.each([undefined, 'bob'])(
    'only shows its code to %s, and finishes at a second click',
    async (user) => {
      const { session, open, link, otp } = await afterSignUp();
      session.user = user;
      const tab = await open(link);
      expect(tab.state).toMatchObject({
        step: 'address',
        error: undefined,
        linkCode: { code: otp },
      });
      expect([tab.calls, tab.location.href]).toEqual([['request'], link]);
      expect(tab.state.needsSignIn).toBe(user ? undefined : true);
      session.user = 'ann';
      tab.fire('popstate');
      await expectState(tab, { step: 'done', linkCode: undefined });
      expect(tab.state.needsSignIn).toBeUndefined();
    },
  );

  it('finishes after another account has replaced its challenge in this browser', async () => {
    const { session, open, link } = await afterSignUp();
    const tab = await open();
    await tab.flow.start(ANN);
    session.user = 'bob';
    await tab.flow.start(BOB);
    expect((await open(link)).state).toMatchObject({ email: BOB, linkProblem: 'replaced' });
    session.user = 'ann';
    expect((await open(link)).state).toMatchObject({ step: 'done', email: ANN });
  });

  it('verifies once when it opens in two tabs at the same time', async () => {
    const { open, link, count } = await afterSignUp();
    const tabs = await Promise.all([open(link), open(link)]);
    for (const tab of tabs) await expectState(tab, { step: 'done', error: undefined });
    expect(tabs.flatMap(({ sources }) => sources).toSorted((a, b) => a.localeCompare(b))).toEqual([
      'link',
      'tab',
    ]);
    expect(count('verified')).toBe(1);
  });

  it('tells every other device that the address is verified', async () => {
    const { newBrowser, open, link, otp } = await afterSignUp();
    const laptop = await open();
    await laptop.flow.start(ANN);
    await newBrowser().newTab({ url: link }).load();
    const tablet = await newBrowser().newTab({ url: link }).load();
    await laptop.flow.submit(otp);
    const verified = { step: 'address', email: ANN, verifiedElsewhere: true, linkCode: undefined };
    expect([laptop.state, tablet.state]).toMatchObject([
      { ...verified, step: 'code', verifiedInOtherBrowser: true, error: undefined },
      { ...verified, linkProblem: 'used' },
    ]);
    expect(tablet.calls).toEqual(['request']);
  });

  it('offers the code field if it is cut short, at no cost', async () => {
    const { open, reference, otp } = await afterSignUp({ otpLength: 8 });
    for (const digits of [4, 6]) {
      const tab = await open(linkTo(reference, otp.slice(0, digits)));
      expect(tab.state).toMatchObject({
        step: 'code',
        linkProblem: 'damaged',
        error: undefined,
        attemptsRemaining: 5,
      });
    }
  });

  it('leaves no proof for another user whose address the page sets during the check', async () => {
    const { browser, open, link } = await afterSignUp();
    await (await open(undefined, { page: () => ({ email: ANN }) })).flow.start(ANN);
    let pageEmail = '';
    const tab = browser.newTab({ url: link });
    tab.network.verify = (call) => ((pageEmail = BOB), call());
    await tab.load({ page: () => ({ email: pageEmail }) });
    expect(pageEmail).toBe(BOB);
    await tab.flow.restore();
    expect([tab.state.step, tab.state.proof]).toEqual(['address', undefined]);
  });

  it("leaves the cookie with this tab's token if its challenge is of no use", async () => {
    const { host, open, token, otp, link } = await afterSignUp({ tokenTransport: 'cookie' });
    await host.service.verify({ token, otp });
    const settings = { fetch: fetchWithCookie() };
    await (await open(undefined, settings)).flow.start(BOB);
    const tab = await open(link, settings);
    expect(tab.state).toMatchObject({ step: 'code', email: BOB, linkProblem: 'used' });
    await tab.flow.submit(await host.smtp.nextCode(BOB));
    expect(tab.state).toMatchObject({ step: 'done', email: BOB });
  });

  it('does not verify an address that the page no longer has', async () => {
    const { open, link, count } = await afterSignUp();
    const tab = await open(link, {
      page: () => ({ email: 'ann@new.example', isEmailFixed: true }),
    });
    expect([tab.state.linkProblem, count('verified'), tab.sessionStorage.items.size]).toEqual([
      'replaced',
      0,
      0,
    ]);
  });
});

describe('a challenge that is verified elsewhere', () => {
  it.each([
    ['resend', (flow) => flow.resend()],
    ['start', (flow) => flow.start(ANN)],
    ['back and start', (flow) => flow.back().then(() => flow.start(ANN))],
  ])('makes way for a new code by %s, if another browser has the proof', async (_name, act) => {
    const { host, newBrowser, open, link } = await afterSignUp();
    const laptop = await open();
    await laptop.flow.start(ANN);
    await newBrowser().newTab({ url: link }).load();
    await laptop.flow.recheck();
    expect(laptop.state).toMatchObject({ step: 'code', verifiedInOtherBrowser: true });
    host.clock.advance(60);
    await act(laptop.flow);
    await laptop.flow.submit(await host.smtp.nextCode(ANN));
    expect(laptop.state.step).toBe('done');
  });

  it('still takes the code if another tab has the proof', async () => {
    const { browser, open, link, otp } = await afterSignUp();
    const asleep = await browser.newTab({ hasChannel: false }).load();
    await asleep.flow.start(ANN);
    const { proof } = (await open(link)).state;
    await asleep.flow.recheck();
    const { verifiedElsewhere, verifiedInOtherBrowser } = asleep.state;
    expect([verifiedElsewhere, verifiedInOtherBrowser]).toEqual([true, undefined]);
    await asleep.flow.submit(otp);
    expect(asleep.state.proof).toBe(proof);
  });
});

describe('a link that this browser knows to be of no use', () => {
  it.each([
    ['used', (tab, { otp }) => tab.flow.submit(otp)],
    ['locked', (tab, { otp }) => tab.flow.submit(otherThan(otp))],
    ['expired', (tab, { host }) => (host.clock.advance(86_400), tab.load())],
    ['replaced', (tab, { token }) => tab.flow.adopt(token)],
  ])('is %s, also after clear()', async (linkProblem, end) => {
    const { host, session, open, token, otp, link } = await afterSignUp({ maxAttempts: 1 });
    session.user = undefined;
    const tab = await open();
    await tab.flow.adopt(token);
    const bobs = await sendFromHandler(host, { email: BOB, userId: 'bob' });
    await end(tab, { host, otp, token: bobs.token });
    tab.flow.destroy();
    const late = await open(link);
    expect(late.state).toMatchObject({ linkProblem, linkCode: undefined, error: undefined });
    await late.flow.clear();
    expect((await open(link)).state.linkProblem).toBe(linkProblem);
  });
});

it('gets a new email once the resends are used up, and keeps the old code if that is refused', async () => {
  const { host, open } = await afterSignUp({ maxResends: 0 });
  const tab = await open();
  await tab.flow.start(BOB);
  await host.smtp.nextCode(BOB);
  const { reference } = tab.state;
  await tab.flow.start(BOB);
  expect(tab.state).toMatchObject({ step: 'code', reference, error: { errorCode: 'cooldown' } });
  host.clock.advance(60);
  await tab.flow.back();
  await tab.flow.start(BOB);
  expect([tab.state.reference, host.smtp.mails.length]).toEqual([reference, 2]);
  await tab.flow.start(BOB);
  await tab.flow.submit(await host.smtp.nextCode(BOB));
  expect([tab.state.step, host.smtp.mails.length]).toEqual(['done', 3]);
});
