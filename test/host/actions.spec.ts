import { Module } from '@nestjs/common';
import { LazyModuleLoader } from '@nestjs/core';
import { payoutPurpose } from '../support/action';
import { ANN } from '../support/api';
import { bootError, startHost } from '../support/host';
import { eventually } from '../support/waiting';

const start = (options, members) => startHost(options, { providers: [payoutPurpose(members)] });
const ask = ({ service }, fields) =>
  service.request({
    purpose: 'payout',
    userId: 'ann',
    email: ANN,
    context: { amount: 5, payee: 'Bob' },
    ...fields,
  });

describe("an action's email", () => {
  it("shows a payee's name as text, on one line, without direction marks", async () => {
    const host = await start();
    const payee = '<b>Bob</b>\r\n\nCode:\u2028\u202eeciv\u2066\u200f\u061c {appName}';
    await ask(host, { context: { amount: 5, payee } });
    const { subject, text, html } = await host.smtp.nextMail(ANN);
    expect(text).toContain('\n\nSend 5 EUR to <b>Bob</b> Code: eciv {appName}\n\n');
    expect(html).toContain('>Send 5 EUR to &lt;b&gt;Bob&lt;/b&gt; Code: eciv {appName}</p>');
    expect(subject).not.toContain('Bob');
  });

  it('has the brand and the language, but no template, link or code in its subject', async () => {
    const [send, render, link] = [jest.fn(), jest.fn(), jest.fn()];
    const describeAction = jest.fn(() => '5 EUR an Bob senden');
    const mail = { send, render, link, codeInSubject: true, brand: { footer: 'Acme Ltd' } };
    await ask(await start({ mail }, { describeAction }), { locale: 'de' });
    await eventually(() => expect(send).toHaveBeenCalled());

    const [sent] = send.mock.calls[0];
    expect(sent).toMatchObject({
      action: '5 EUR an Bob senden',
      otp: expect.stringMatching(/\d{6}/),
    });
    expect(sent.html).toMatch(/lang="de"[^]*5 EUR an Bob senden[^]*Acme Ltd/);
    expect(sent.subject).not.toContain(sent.otp);
    expect(sent).not.toHaveProperty('link');
    expect([render.mock.calls, link.mock.calls]).toEqual([[], []]);
    expect(describeAction.mock.calls).toEqual([
      [{ purpose: 'payout', locale: 'de', context: { amount: 5, payee: 'Bob' } }],
    ]);
  });

  it('takes the wording of its own purpose, and not that of all codes', async () => {
    const all = { instruction: 'Confirm your address.', actionNotYou: 'Call us.' };
    const host = await start({
      mail: { wording: { en: { '*': all, payout: { title: 'Payout' } } } },
    });
    await ask(host);
    expect((await host.smtp.nextMail(ANN)).text).toMatch(
      /^Payout\n\nThis code approves[^]*Call us/,
    );
  });

  it('shows all of 500 characters', async () => {
    const host = await start({}, { describeAction: () => '💶'.repeat(500) });
    await ask(host);
    expect((await host.smtp.nextMail(ANN)).text).toContain('💶'.repeat(500));
  });

  it.each([
    ['is empty', () => ''],
    ['is invisible', () => ' \u202e\u200b\n'],
    ['is too long', () => 'x'.repeat(501)],
    ['is no string', () => Promise.resolve('Send 5 EUR')],
    ['cannot be made', ({ context }) => context.missing.amount],
  ])('fails if the text %s', async (_, describeAction) => {
    const host = await start({}, { describeAction });
    await host.deliveryBecomes((await ask(host)).token, 'failed');
    expect(host.logged('error')).toEqual([expect.stringContaining('describeAction failed')]);
    expect(host.smtp.recipients).toEqual([]);
  });
});

describe("an action's class", () => {
  it.each([
    ['no "currentUserId"', { currentUserId: undefined }, {}],
    ['a "link"', { link: 'https://app.example/pay' }, {}],
    ['a "beforeRequest"', { beforeRequest() {} }, {}],
    ['is async', { describeAction: async () => 'Pay' }, {}],
    ['not a function', { describeAction: 'Pay' }, {}],
    ['the cookie transport', {}, { tokenTransport: 'cookie' }],
  ])('stops the boot: %s', async (problem, members, options) => {
    const message = await bootError(options, { providers: [payoutPurpose(members)] });
    expect(message).toMatch(new RegExp(`Payout has .*${problem}`));
  });

  it('sends nothing without currentUserId, also from a lazily loaded module', async () => {
    const host = await startHost();
    @Module({ providers: [payoutPurpose({ currentUserId: undefined })] })
    class Lazy {}
    await host.app.get(LazyModuleLoader).load(() => Lazy);
    await host.deliveryBecomes((await ask(host)).token, 'failed');
    expect(host.logged('error')).toEqual([expect.stringContaining('no "currentUserId"')]);
  });
});

describe('a template that returns undefined', () => {
  it('leaves that email to the built-in one', async () => {
    const render = async ({ purpose, otp }) =>
      purpose === 'sign-up' ? { subject: 'Welcome', text: otp } : undefined;
    const mail = { render, renderNotice: () => undefined };
    const host = await startHost({ purposes: ['sign-up', 'sign-in', 'verify-email'], mail });
    const subjectOf = async (email, fields) => {
      await host.service.request({ email, ...fields });
      return (await host.smtp.nextMail(email)).subject;
    };
    expect(await subjectOf('a@example.com')).toBe('Welcome');
    expect(await subjectOf('b@example.com', { purpose: 'sign-in' })).toMatch(/^Your sign-in code/);
    expect(await subjectOf('c@example.com', { notice: 'no-account' })).toMatch(/^No account/);
    expect(host.logged('error')).toEqual([]);
  });
});
