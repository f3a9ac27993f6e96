import { ANN, otherThan, outcome } from '../../test/support/api';
import { afterTest } from '../../test/support/disposal';
import { fakeBrowser, fetchWithCookie, linkTo } from '../../test/support/fake-browser';
import { startHost } from '../../test/support/host';
import { eventually, gate } from '../../test/support/waiting';

const BOB = 'bob@example.com';

/** A real host, and a fake browser with one tab. */
async function openTab({ hostOptions, ...tabOptions } = {}) {
  const host = await startHost({ delivery: { mode: 'inline' }, ...hostOptions });
  const baseUrl = `${host.origin}/email-verification`;
  const browser = fakeBrowser({ baseUrl });
  return { host, baseUrl, browser, tab: await browser.newTab(tabOptions).load() };
}

async function atCode(options) {
  const opened = await openTab(options);
  await opened.tab.flow.start(ANN);
  const otp = await opened.host.smtp.nextCode(ANN);
  return { ...opened, otp, link: linkTo(opened.tab.state.reference, otp) };
}

const expectState = (tab, state) =>
  eventually(() => expect(tab.state).toMatchObject({ busy: false, ...state }));

/** Submits a code that reaches the server, and whose response never reaches the tab. */
async function submitUnanswered(tab, code) {
  const answered = gate();
  tab.network.verify = (call) => call().then(() => (answered.open(), gate().opened));
  void tab.flow.submit(code);
  await answered.opened;
  delete tab.network.verify;
}

describe('storage', () => {
  it('has the keys and shapes that browsers already hold', async () => {
    const { baseUrl, browser, tab, otp } = await atCode();
    const own = (name) => tab.sessionStorage.getItem(`${name} ${baseUrl} `);
    const progress = JSON.parse(own('email_verification_flow'));
    expect(progress).toEqual({
      email: ANN,
      typedEmail: ANN,
      reference: tab.state.reference,
      otpLength: 6,
      delivery: 'sent',
      attemptsRemaining: 5,
      resendsRemaining: tab.state.resendsRemaining,
      wrongCodes: [],
      expiresAt: expect.any(Number),
      resendAt: expect.any(Number),
      endsAt: expect.any(Number),
      sharedId: expect.any(String),
    });
    const secrets = {
      token: own('email_otp_verification_token'),
      idempotencyKey: own('idempotency_key'),
    };
    expect(
      JSON.parse(browser.localStorage.getItem(`email_verification_shared ${baseUrl} `)),
    ).toEqual({ id: progress.sharedId, pending: { progress, ...secrets } });

    await tab.flow.submit(otp);
    const verified = {
      ...progress,
      sentCode: otp,
      proof: tab.state.proof,
      endsAt: expect.any(Number),
    };
    expect(JSON.parse(own('email_verification_flow'))).toEqual(verified);
    expect(browser.messages).toEqual([{ verified: { progress: verified, ...secrets } }]);
  });

  it('gets an idempotency key if release 0.2 has left it none', async () => {
    const { baseUrl, tab, otp } = await atCode();
    tab.sessionStorage.removeItem(`idempotency_key ${baseUrl} `);
    await submitUnanswered(tab, otp);
    expect((await tab.load()).state.step).toBe('done');
  });

  it('never gives localStorage a code that may be right, or the proof', async () => {
    const { browser, tab, otp } = await atCode();
    await tab.flow.submit(otp);
    const { written, items } = browser.localStorage;
    expect(written.join()).not.toContain(`"${otp}"`);
    expect(written.join()).not.toContain(tab.state.proof);
    expect([...items.values()].map((text) => JSON.parse(text))).toEqual([
      { id: expect.any(String) },
      [[tab.state.reference, 'used']],
    ]);
  });
});

describe('a page load', () => {
  it('continues in a new tab, and keeps the proof in the tab that earned it', async () => {
    const { browser, tab, otp } = await atCode();
    tab.flow.destroy();
    const second = await browser.newTab().load();
    await second.flow.submit(otp);
    const { proof } = second.state;
    expect((await second.load()).state).toMatchObject({ step: 'done', proof });
    expect(second.sources).toEqual(['code', 'storage']);
    expect((await browser.newTab().load()).state).toMatchObject({ step: 'address', email: '' });
  });

  it('reports a code whose response was lost as typed here, since nobody has had its proof', async () => {
    const { tab, otp } = await atCode();
    await submitUnanswered(tab, otp);
    await tab.load();
    expect([tab.state.step, tab.sources]).toEqual(['done', ['code']]);
  });

  it('never shows a spent proof or its address', async () => {
    const { host, tab, otp } = await atCode();
    await tab.flow.submit(otp);
    expect(outcome(await host.signUp(tab.state.proof))).toBe('201');
    const seen = [];
    await tab.load({ listener: ({ step, email, error }) => seen.push([step, email, error]) });
    expect(new Set(seen.map(String))).toEqual(new Set(['address,,']));
    expect(tab.sessionStorage.items.size).toBe(0);
  });

  it('hides progress until the page sets its email, and deletes that of another person', async () => {
    const { host, browser, tab } = await openTab();
    let email = ANN;
    await tab.load({ page: () => ({ email }) });
    await tab.flow.start(ANN);
    await tab.flow.submit(await host.smtp.nextCode(ANN));
    const steps = [];
    for (email of ['', ANN, BOB, ANN]) {
      await tab.flow.restore();
      steps.push(tab.state.step);
    }
    expect(steps).toEqual(['address', 'done', 'address', 'address']);
    expect(tab.sources).toEqual(['code', 'storage']);
    expect([...browser.localStorage.items.values()].join()).not.toContain(ANN);
  });
});

describe('a link', () => {
  it('finishes in every tab, and only one says that it verified', async () => {
    const { browser, tab, link } = await atCode();
    const opened = await browser.newTab({ url: link }).load();
    const { proof } = opened.state;
    expect([opened.location.href, JSON.stringify(opened.history.state)]).toEqual([
      link.split('#')[0],
      '{}',
    ]);
    await expectState(tab, { step: 'done', proof });
    const again = await browser.newTab({ url: link }).load();
    await expectState(again, { step: 'done', proof, linkCode: undefined });
    expect([opened.sources, tab.sources, again.sources]).toEqual([['link'], ['tab'], ['tab']]);
  });

  it.each([
    ['at once', (destroy) => destroy()],
    ['in a microtask', queueMicrotask],
  ])('finishes in the first tab if its own tab destroys the flow %s', async (_name, schedule) => {
    const { browser, tab, link } = await atCode();
    const opened = browser.newTab({ url: link });
    await opened.load({ listener: ({ proof }) => proof && schedule(opened.flow.destroy) });
    await expectState(tab, { step: 'done', proof: opened.state.proof });
  });

  it('is reported as verified once if it opens twice at the same time', async () => {
    const { browser, link } = await atCode();
    const slow = browser.newTab({ url: link });
    const [answered, released] = [gate(), gate()];
    slow.network.verify = (call) => call().finally(() => (answered.open(), released.opened));
    const loading = slow.load();
    await answered.opened;
    const fast = await browser.newTab({ url: link }).load();
    await new Promise(setImmediate);
    released.open();
    await loading;
    await expectState(slow, { proof: fast.state.proof });
    expect([fast.sources, slow.sources]).toEqual([['link'], ['tab']]);
  });

  it('finishes when it opens in the tab that asked', async () => {
    const { tab, link } = await atCode();
    tab.location.href = link;
    tab.fire('hashchange');
    await expectState(tab, { step: 'done' });
    expect(tab.sources).toEqual(['link']);
  });

  it('costs no attempt if it has another reference', async () => {
    const { browser, otp } = await atCode();
    const linkCode = { reference: 'AAAA', code: otherThan(otp) };
    const opened = await browser.newTab({ url: linkTo(linkCode.reference, linkCode.code) }).load();
    expect(opened.state).toMatchObject({ step: 'code', attemptsRemaining: 5, linkCode });
    expect([opened.calls, browser.messages]).toEqual([['request', 'status'], [{ wanted: 'AAAA' }]]);
  });

  it('only shows its code in another browser, also after a reload', async () => {
    const { baseUrl, link, otp } = await atCode();
    const opened = await fakeBrowser({ baseUrl }).newTab({ url: link }).load();
    await opened.load();
    expect(opened.state).toMatchObject({ step: 'address', linkCode: { code: otp } });
    expect([opened.calls, opened.state.error, opened.location.href]).toEqual([
      ['request', 'request'],
      undefined,
      link,
    ]);
  });
});

describe('two tabs', () => {
  it("keep two addresses apart, and neither takes the other's proof", async () => {
    const { host, browser, tab, otp } = await atCode();
    const second = await browser.newTab().load();
    await second.flow.start(BOB);
    await tab.flow.submit(otp);
    await second.flow.submit(await host.smtp.nextCode(BOB));
    expect([tab.state.email, second.state.email]).toEqual([ANN, BOB]);
    expect([tab.sources, second.sources]).toEqual([['code'], ['code']]);
  });

  it('are both cleared, also one that misses the message', async () => {
    const { browser, tab } = await atCode();
    const { reference } = tab.state;
    const asleep = await browser.newTab({ hasChannel: false }).load();
    await (await browser.newTab().load()).flow.clear();
    await expectState(tab, { step: 'address', email: '' });
    asleep.fire('focus');
    await expectState(asleep, { step: 'address', email: '' });
    expect([tab.sessionStorage.items.size, asleep.sessionStorage.items.size]).toEqual([0, 0]);
    expect([...browser.localStorage.items.values()]).toEqual([`[["${reference}","expired"]]`]);
    expect(browser.messages).toEqual([{ cleared: true }]);
  });
});

it('says only that a response was lost, and gets the proof when the person returns', async () => {
  const { tab, otp } = await atCode();
  tab.network.verify = (call) => call().then(() => Promise.reject(new TypeError('Lost.')));
  await tab.flow.submit(otp);
  const { error, verifiedElsewhere } = tab.state;
  expect([error.errorCode, verifiedElsewhere]).toEqual(['network_error', undefined]);
  delete tab.network.verify;
  tab.fire('focus');
  await expectState(tab, { step: 'done', error: undefined });
  expect(tab.sources).toEqual(['code']);
});

describe('a spent proof', () => {
  it('is not taken from the tab that still shows it', async () => {
    const { host, browser, tab, otp, link } = await atCode();
    await tab.flow.submit(otp);
    await host.signUp(tab.state.proof);
    const opened = await browser.newTab({ url: link }).load();
    await eventually(() => expect(opened.calls).toContain('verify'));
    await expectState(opened, { step: 'address', linkProblem: 'used', error: undefined });
    expect([opened.sources, opened.sessionStorage.items.size]).toEqual([[], 0]);
  });

  it('tells a tab that hears of it late that the address is verified', async () => {
    const { host, browser, tab, link } = await atCode();
    const spent = gate();
    tab.network.verify = (call) => spent.opened.then(call);
    await host.signUp((await browser.newTab({ url: link }).load()).state.proof);
    spent.open();
    await expectState(tab, { step: 'address', verifiedElsewhere: true });
    expect(tab.sources).toEqual([]);
  });

  it('leaves every tab at a recheck, which keeps one that is unspent', async () => {
    const { host, browser, tab, link } = await atCode();
    const second = await browser.newTab({ url: link }).load();
    const { proof } = second.state;
    await expectState(tab, { proof });
    await second.flow.recheck();
    expect(second.state.proof).toBe(proof);
    await host.signUp(proof);
    await second.flow.recheck();
    for (const each of [second, tab]) {
      await expectState(each, { step: 'address', email: ANN, error: undefined });
    }
  });

  it('is checked at no cost to the challenge that has since taken the cookie', async () => {
    const { host, browser, tab } = await openTab({ hostOptions: { tokenTransport: 'cookie' } });
    const settings = { fetch: fetchWithCookie() };
    await (await tab.load(settings)).flow.start(ANN);
    await tab.flow.submit(await host.smtp.nextCode(ANN));
    const second = await browser.newTab().load(settings);
    await second.flow.start(BOB);
    await tab.flow.recheck();
    await second.flow.recheck();
    expect([tab.state.step, second.state.attemptsRemaining]).toEqual(['done', 5]);
  });
});

describe('a posted proof', () => {
  /** The server answers as it does while a handler runs, until `giveBack`. */
  async function whileHandlerRuns(status) {
    const { tab, otp } = await atCode();
    await tab.load({ postStatus: () => status });
    await tab.flow.submit(otp);
    tab.network.verify = async () =>
      Response.json({ errorCode: 'already_verified', message: 'Verified.' }, { status: 409 });
    return { tab, proof: tab.state.proof, giveBack: () => delete tab.network.verify };
  }

  it('stays while no call has been refused', async () => {
    const { tab, proof } = await whileHandlerRuns('pending');
    await tab.flow.recheck();
    expect(tab.state.proof).toBe(proof);
  });

  it('goes with an error after a refusal, and returns once it is given back', async () => {
    const { tab, proof, giveBack } = await whileHandlerRuns('refused');
    for (let checks = 0; checks < 2; checks++) {
      await tab.flow.recheck();
      expect(tab.state).toMatchObject({ step: 'address', error: { errorCode: 'proof_invalid' } });
    }
    giveBack();
    await tab.flow.recheck();
    expect(tab.state).toMatchObject({ step: 'done', proof, error: undefined });
    expect(tab.sources).toEqual(['code', 'storage']);
  });

  it.each(['clear', 'back'])('does not return after %s()', async (method) => {
    const { tab, giveBack } = await whileHandlerRuns('refused');
    await tab.flow.recheck();
    await tab.flow[method]();
    giveBack();
    await tab.flow.recheck();
    expect(tab.state).toMatchObject({ step: 'address', error: undefined });
  });
});

describe('clearAll', () => {
  const hostOptions = { purposes: ['sign-up', 'reset'] };

  it('clears every purpose in every tab, from a page with no flow', async () => {
    const { browser, tab, link } = await atCode({ hostOptions });
    const asleep = await browser.newTab({ hasChannel: false }).load({ purpose: 'reset' });
    await asleep.flow.start(BOB);
    const ownStorage = browser.newTab();
    await ownStorage.load({ storage: ownStorage.sessionStorage });
    await ownStorage.flow.start('eve@example.com');
    browser.localStorage.setItem('theme', 'dark');

    await browser.newTab().VerificationFlow.clearAll();
    expect([...browser.localStorage.items.values()].join()).not.toContain('@');
    asleep.fire('focus');
    for (const each of [tab, asleep, ownStorage]) {
      await expectState(each, { step: 'address', email: '' });
      expect([...each.sessionStorage.items.values()].join()).not.toContain('@');
    }
    expect((await browser.newTab({ url: link }).load()).state.linkProblem).toBe('expired');
    expect(browser.localStorage.getItem('theme')).toBe('dark');
  });

  it.each(['sessionStorage', 'localStorage'])(
    'deletes the proof that a stopped flow has left in %s',
    async (name) => {
      const { host, tab } = await openTab();
      await tab.load({ storage: tab[name] });
      await tab.flow.start(ANN);
      await tab.flow.submit(await host.smtp.nextCode(ANN));
      tab.flow.destroy();
      await tab.VerificationFlow.clearAll();
      expect([...tab[name].items.keys()]).toEqual([expect.stringContaining('_past ')]);
    },
  );

  it("clears this page's flow at once, and not again when it has started anew", async () => {
    const { tab } = await atCode();
    const cleared = tab.VerificationFlow.clearAll();
    expect(tab.state).toMatchObject({ step: 'address', email: '' });
    await cleared;
    await tab.flow.start(BOB);
    expect(tab.state).toMatchObject({ step: 'code', email: BOB });
  });
});

describe('a tab that has missed the verification', () => {
  async function afterLink() {
    const opened = await atCode({ hasChannel: false });
    const { proof } = (await opened.browser.newTab({ url: opened.link }).load()).state;
    return { ...opened, proof };
  }

  it.each([
    ['on its return', (tab) => tab.fire('focus')],
    ['after a reload', (tab) => tab.load()],
    ['from a resend', (tab) => tab.flow.resend()],
  ])('learns of it %s, and still gets the proof for the code', async (_name, act) => {
    const { tab, otp, proof } = await afterLink();
    await act(tab);
    await expectState(tab, { step: 'code', verifiedElsewhere: true, error: undefined });
    await tab.flow.submit(otherThan(otp));
    expect(tab.state).toMatchObject({
      verifiedElsewhere: true,
      error: { errorCode: 'otp_incorrect' },
    });
    await tab.flow.submit(otp);
    expect([tab.state.proof, tab.state.verifiedElsewhere]).toEqual([proof, undefined]);
  });

  it('never shows the code as expired, nor the challenge once that has ended', async () => {
    const { host, tab } = await afterLink();
    const later = Date.now() + 601_000;
    const clock = jest.spyOn(Date, 'now').mockReturnValue(later);
    afterTest(() => clock.mockRestore());
    const deadlines = [];
    await tab.load({ listener: ({ expiresAt }) => expiresAt && deadlines.push(expiresAt) });
    clock.mockRestore();
    expect(tab.state.verifiedElsewhere).toBe(true);
    expect(Math.min(...deadlines)).toBeGreaterThan(later);

    host.clock.advance(1801);
    tab.fire('focus');
    await expectState(tab, { step: 'address' });
    expect(tab.state.error.errorCode).toBe('already_verified');
  });
});
