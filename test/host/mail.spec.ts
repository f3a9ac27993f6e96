import { MailerModule } from '@nestjs-modules/mailer';
import { HandlebarsAdapter } from '@nestjs-modules/mailer/adapters/handlebars.adapter';
import { createTransport } from 'nodemailer';
import { EmailVerificationModule, PermanentMailError } from '../../src';
import { TestMailbox } from '../../src/testing';
import { ANN, from, outcome, TOKEN } from '../support/api';
import { FROM } from '../support/app';
import { afterTest } from '../support/disposal';
import { bootError, startHost } from '../support/host';
import { startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';

const INLINE = { delivery: { mode: 'inline' } };

async function mailOf(host, ...request) {
  const { body } = await host.request(ANN, ...request);
  return { ...(await host.smtp.nextMail(ANN)), challenge: body };
}

describe('the built-in email', () => {
  it('gives the code, its lifetime and the reference in both parts, with no link or image', async () => {
    const host = await startHost({ mail: { appName: 'Acme' } });
    const mail = await mailOf(host);
    expect(mail.subject).toBe(
      `Your Acme verification code (Reference: ${mail.challenge.reference})`,
    );
    expect(mail.from.value).toEqual([{ name: 'Acme', address: 'no-reply@acme.example' }]);
    expect(mail.headers.get('auto-submitted')).toBe('auto-generated');
    for (const part of [mail.text, mail.html]) {
      expect(part.match(/\d{6,}/g)).toEqual([mail.otp]);
      for (const words of ['10 minutes', mail.challenge.reference, 'If you did not ask']) {
        expect(part).toContain(words);
      }
      expect(part).not.toMatch(/https?:|href|<img|url\(/);
    }
  });

  it('has the code in its subject on request', async () => {
    const mail = await mailOf(await startHost({ mail: { codeInSubject: true } }));
    expect(mail.subject).toContain(mail.otp);
  });

  it('keeps markup and line breaks in appName as text', async () => {
    const appName = '<img src=x>&"{{otp}}$&\r\nBcc: bob@example.com';
    const mail = await mailOf(await startHost({ mail: { appName } }));
    expect([mail.recipients, mail.bcc]).toEqual([[ANN], undefined]);
    expect(mail.subject).toContain('<img src=x>&"{{otp}}$& Bcc: bob@example.com');
    expect(mail.html).toContain('&lt;img src=x&gt;&amp;&quot;{{otp}}$&amp; Bcc');
    expect(mail.html).not.toContain('<img');
  });

  it('goes by locale before Accept-Language, and keeps the choice for a resend, whose subject differs', async () => {
    const host = await startHost({ mail: { defaultLocale: 'es' } });
    expect(
      (await mailOf(host, { ...from(1), 'accept-language': 'en' }, { locale: 'zh-TW' })).html,
    ).toContain('lang="zh-Hant"');
    expect((await mailOf(host, { ...from(2), 'accept-language': 'el' })).html).toContain(
      'lang="es"',
    );
    const first = await mailOf(host, { 'accept-language': 'el, ko-KR;q=0.8' }, { locale: 'hu' });
    const subjects = [first.subject];
    for (let resend = 0; resend < 2; resend++) {
      host.clock.advance(60);
      await host.resend(first.challenge[TOKEN], { 'accept-language': 'en' });
      const mail = await host.smtp.nextMail(ANN);
      expect(mail.html).toContain('lang="ko"');
      subjects.push(mail.subject);
    }
    expect(new Set(subjects).size).toBe(3);
  });

  it("carries the host's brand, words and headers as text, at a fixed width for Outlook", async () => {
    const markup = '<b a="1">&';
    const brand = {
      color: '#0a7d55',
      logoUrl: 'https://acme.example/logo.png?a="><b',
      footer: `Acme ${markup}`,
    };
    const wording = { en: { '*': { title: `Hi\r\nBcc: bob@example.com ${markup}` } } };
    const mail = await mailOf(
      await startHost({
        mail: { brand, wording, replyTo: 'help@acme.example', headers: { 'X-Team': 'Ünits' } },
      }),
    );
    expect([mail.recipients, mail.replyTo.text, mail.headers.has('x-team')]).toEqual([
      [ANN],
      'help@acme.example',
      true,
    ]);
    expect(mail.subject).toContain(`Hi Bcc: bob@example.com ${markup}`);
    expect(mail.text).toContain(brand.footer);
    expect(mail.html).not.toMatch(/<b\b/);
    expect(mail.html).toMatch(
      /\[if mso\]><table[^>]* width="480"[^]*#0a7d55[^]*<img src="https:\/\/acme.example\/logo.png\?a=&quot;&gt;&lt;b"/,
    );
  });

  it('shows the brand colour without the invisible text that spam filters punish', async () => {
    const { html } = await mailOf(await startHost({ mail: { brand: { color: '#0a7d55' } } }));
    expect(html).toContain('border-top:6px solid #0a7d55');
    expect(html).not.toMatch(/font-size:\d(?!\d)|display:none|visibility:hidden|opacity:0/);
  });
});

describe('mail.render', () => {
  it('replaces the email, and never sees the token', async () => {
    const render = jest.fn(async ({ otp }) => ({
      subject: 'Ciao\r\nBcc: bob@example.com',
      text: `Codice: ${otp}`,
    }));
    const mail = await mailOf(
      await startHost({ mail: { render, appName: 'Acme' } }),
      {},
      { locale: 'it' },
    );
    expect([mail.subject, mail.html, mail.recipients]).toEqual([
      'Ciao Bcc: bob@example.com',
      false,
      [ANN],
    ]);
    expect(render).toHaveBeenCalledWith({
      id: mail.headers.get('x-email-verification-id'),
      otp: mail.otp,
      email: ANN,
      purpose: 'verify-email',
      locale: 'it',
      reference: mail.challenge.reference,
      appName: 'Acme',
      expiresInSeconds: 600,
    });
  });

  it.each([undefined, 'no-account'])('may set from and replyTo (notice: %s)', async (notice) => {
    const sender = { from: 'Shop <hello@shop.example>', replyTo: 'help@shop.example' };
    const host = await startHost({
      mail: { render: () => ({ subject: '', text: '', ...sender }), replyTo: 'help@acme.example' },
      beforeRequest: () => ({ notice }),
    });
    const mail = await mailOf(host);
    expect([mail.from.value, mail.replyTo.text]).toEqual([
      [{ name: 'Shop', address: 'hello@shop.example' }],
      sender.replyTo,
    ]);
  });

  it.each(['Shop\r\nBcc: bob@example.com', 'Shop\n<a@shop.example>', 'Shop', { path: __filename }])(
    'cannot set them to %j',
    async (value) => {
      const render = () => ({ subject: '', text: '', from: value, replyTo: value });
      const host = await startHost({ mail: { render } });
      const mail = await mailOf(host);
      expect([mail.recipients, mail.from.value[0].name, mail.replyTo]).toEqual([
        [ANN],
        'Acme',
        undefined,
      ]);
      expect(host.logged('warn')).toEqual(
        ['"from"', '"replyTo"'].map((name) => expect.stringContaining(name)),
      );
    },
  );

  it('has a counterpart for notices', async () => {
    const renderNotice = ({ notice, context }) => ({
      subject: notice,
      text: context,
      from: 'notices@acme.example',
    });
    const host = await startHost({
      mail: { renderNotice },
      beforeRequest: () => ({ notice: 'no-account', context: 'Acme' }),
    });
    expect(await mailOf(host)).toMatchObject({
      subject: 'no-account',
      text: 'Acme\n',
      from: { text: 'notices@acme.example' },
    });
  });

  it.each([
    ['throws', ({ otp }) => JSON.parse(`code ${otp}`)],
    ['returns only a string', () => 'Your code'],
    ['returns a path to read', () => ({ subject: '', text: { path: __filename } })],
  ])('fails that email when it %s', async (_, render) => {
    const host = await startHost({ otpLength: 12, mail: { render } });
    await host.deliveryBecomes(await host.token(), 'failed');
    await eventually(() =>
      expect(host.logged('error')).toEqual([expect.stringContaining('mail.render failed')]),
    );
    expect(host.logged('error')[0]).not.toMatch(/\d{12}/);
    expect(host.smtp.connections).toBe(0);
  });
});

describe('mail.link', () => {
  const PAGE = 'https://acme.example/verify';

  it.each([
    [PAGE, `${PAGE}#`],
    [`${PAGE}?a=1&b=2#`, `${PAGE}?a=1&b=2#`],
    ['https://acme.example/#/verify', 'https://acme.example/#/verify?'],
    ['https://acme.example/?a#/verify', 'https://acme.example/?a#/verify?'],
    ['https://acme.example/#/verify?step=2', 'https://acme.example/#/verify?step=2&'],
    ['http://localhost:3000', 'http://localhost:3000/#'],
    ['http://[::1]/"><b', 'http://[::1]/%22%3E%3Cb#'],
  ])('adds the code to %s, in both parts', async (link, start) => {
    const mail = await mailOf(await startHost({ mail: { link } }));
    const expected = `${start}email-verification=${mail.challenge.reference}.${mail.otp}`;
    expect(mail.text).toContain(`\n${expected}\n`);
    expect(mail.html).toContain(`href="${expected.replaceAll('&', '&amp;')}"`);
    expect(mail.text + mail.html).not.toContain(mail.challenge[TOKEN]);
  });

  it.each([
    'http://acme.example',
    'http://localhost.acme.example',
    'http://127.0.0.1.acme.example',
    'https://ann:hunter2@acme.example',
    'javascript:alert(1)',
    '/verify',
    `${PAGE}\nMore`,
    '',
  ])('stops the boot for %j', async (link) => {
    expect(await bootError({ mail: { link } })).toMatch(/"mail.link" must be an https/);
  });

  it('may be a function, whose link goes to render and send, but never into a notice', async () => {
    const mailbox = new TestMailbox();
    const link = jest.fn(({ locale }) => (locale === 'de' ? undefined : PAGE));
    const render = (context) => ({ subject: '', text: String(context.link) });
    const host = await startHost({
      ...INLINE,
      mail: { link, render, send: mailbox.send },
      beforeRequest: ({ email }) => ({
        context: 'shop',
        notice: email === 'bob@example.com' ? 'no-account' : undefined,
      }),
    });
    await host.request(ANN, {}, { locale: 'fr' });
    await host.request('cat@example.com', {}, { locale: 'de' });
    await host.request('bob@example.com');
    const [linked, plain, notice] = mailbox.mails;
    const expected = `${PAGE}#email-verification=${linked.reference}.${linked.otp}`;
    expect(link.mock.calls[0]).toEqual([
      { purpose: 'verify-email', locale: 'fr', context: 'shop' },
    ]);
    expect([linked.link, linked.text, plain.link, plain.text]).toEqual([
      expected,
      expected,
      undefined,
      'undefined',
    ]);
    expect(JSON.stringify(notice)).not.toContain(PAGE);
  });

  it.each([{}, { skipMail: true }, { notice: 'no-account' }])(
    'fails only the email for which it throws or gives a bad URL, with %j',
    async (decision) => {
      const urls = { de: () => 'http://acme.example', fr: () => JSON.parse('{'), en: () => PAGE };
      const mail = { link: ({ locale }) => urls[locale]() };
      const host = await startHost({ ...INLINE, mail, beforeRequest: () => decision });
      const outcomes = [];
      for (const locale of Object.keys(urls)) {
        outcomes.push(outcome(await host.request(ANN, {}, { locale })));
      }
      expect(outcomes).toEqual(['503 mail_unavailable', '503 mail_unavailable', '202']);
      expect(host.logged('error')).toEqual(
        Array(2).fill(expect.stringContaining('mail.link failed')),
      );
    },
  );
});

describe('the ways to send', () => {
  it('mail.send gets the whole email', async () => {
    const mailbox = new TestMailbox();
    const host = await startHost({ mail: { send: mailbox.send } });
    const token = await host.token();
    const mail = await mailbox.waitForMail(ANN);
    expect(Object.keys(mail)).toEqual([
      'to',
      'from',
      'subject',
      'text',
      'html',
      'headers',
      'otp',
      'id',
      'purpose',
      'locale',
      'reference',
    ]);
    expect(mail).toMatchObject({ to: ANN, from: FROM, purpose: 'verify-email', locale: 'en' });
    expect(outcome(await host.verify(token, mail.otp))).toBe('200');
  });

  it.each([
    [new PermanentMailError('Suppressed'), '422 email_undeliverable'],
    [new Error('Bad gateway\nERROR a forged line'), '503 mail_unavailable'],
  ])('mail.send may throw %s', async (error, expected) => {
    const host = await startHost({ ...INLINE, mail: { send: () => Promise.reject(error) } });
    expect(outcome(await host.request())).toBe(expected);
    expect(host.logged('error')).toEqual([expect.not.stringContaining('\n')]);
  });

  it('mail.transport takes options as well as a URL', async () => {
    const smtp = await startSmtp();
    const host = await startHost(
      { mail: { transport: { host: '127.0.0.1', port: Number(new URL(smtp.url).port) } } },
      { smtp },
    );
    for (const client of [1, 2]) {
      await host.deliveryBecomes(await host.token(ANN, from(client)), 'sent');
    }
    expect([smtp.mails.length, smtp.connections]).toEqual([2, 1]);
  });

  it('mail.transport takes a ready transporter, with its sender, and leaves it open', async () => {
    const smtp = await startSmtp();
    const transport = createTransport(
      { url: smtp.url, pool: true },
      { from: 'hello@acme.example', bcc: 'bcc@acme.example' },
    );
    afterTest(() => transport.close());
    const host = await startHost({ mail: { transport, from: undefined } }, { smtp });
    expect((await mailOf(host)).from.text).toBe('hello@acme.example');
    await host.close();
    expect(smtp.recipients).toEqual([ANN]);
    await expect(
      transport.sendMail({ to: 'bob@example.com', text: 'News' }),
    ).resolves.toBeDefined();
  });

  it('mail.send fails by resolving with an error', async () => {
    const send = jest
      .fn()
      .mockResolvedValueOnce({ error: { message: 'Quota' } })
      .mockResolvedValue({ error: null });
    const host = await startHost({ ...INLINE, mail: { send } });
    expect([await host.request(), await host.request('bob@example.com')].map(outcome)).toEqual([
      '503 mail_unavailable',
      '202',
    ]);
    expect(host.logged('error')).toEqual([expect.stringContaining('Quota')]);
  });

  it.each([
    [202, '202', '202'],
    [400, '503 mail_unavailable', '202'],
    [401, '503 mail_unavailable', '503 mail_unavailable'],
    [429, '503 mail_unavailable', '503 mail_unavailable'],
  ])('mail.send may resolve with a Response of %i', async (status, real, decoy) => {
    const host = await startHost({
      ...INLINE,
      beforeRequest: ({ email }) => ({ skipMail: email !== ANN }),
      mail: { send: async () => new Response('{}', { status }) },
    });
    expect([await host.request(), await host.request('bob@example.com')].map(outcome)).toEqual([
      real,
      decoy,
    ]);
  });

  it("a wrong SMTP password is the host's problem", async () => {
    const smtp = await startSmtp({
      authOptional: false,
      onAuth: (_auth, _session, done) => done(new Error('Bad credentials')),
    });
    for (const transport of [smtp.url.replace('//', '//ann:hunter2@'), smtp.url]) {
      const host = await startHost({ ...INLINE, mail: { transport } }, { smtp });
      expect(outcome(await host.request())).toBe('503 mail_unavailable');
      expect(host.logged('error')).toEqual([expect.stringMatching(/: 53[05] /)]);
      expect(JSON.stringify(host.logs)).not.toContain('hunter2');
    }
  });

  it.each([undefined, ({ otp }) => ({ subject: 'Code', text: `<${otp}>` })])(
    "the host's MailerService lends its sender, but copies no one (render: %p)",
    async (render) => {
      const smtp = await startSmtp();
      const defaults = {
        from: { name: 'Acme, Inc.', address: 'hello@acme.example' },
        cc: 'cc@acme.example',
        bcc: 'bcc@acme.example',
        headers: { Bcc: 'header@acme.example' },
        envelope: { from: 'bounce@acme.example', to: 'envelope@acme.example' },
      };
      const mailer = MailerModule.forRoot({
        transport: smtp.url,
        defaults,
        template: { dir: __dirname, adapter: new HandlebarsAdapter() },
      });
      const register = (options) => [EmailVerificationModule.forRoot(options), mailer];
      const host = await startHost(
        { mail: { from: undefined, transport: undefined, render } },
        { smtp, register },
      );
      const mail = await mailOf(host);
      expect([smtp.recipients, mail.from.value]).toEqual([[ANN], [defaults.from]]);
      expect(outcome(await host.verify(mail.challenge[TOKEN], mail.otp))).toBe('200');
    },
  );
});

describe("mail.transport: 'console'", () => {
  const mail = { transport: 'console', from: undefined };

  it('warns, and logs each email in one entry, with a code that works', async () => {
    const host = await startHost({ mail });
    expect(host.logged('warn')).toEqual([expect.stringContaining('development only')]);
    const token = await host.token();
    await host.deliveryBecomes(token, 'sent');
    const [entry, ...others] = host.logged('log', /ann@example.com/);
    expect([entry, others]).toEqual([expect.stringContaining('Subject: Your verification'), []]);
    expect(outcome(await host.verify(token, /\d{6}/.exec(entry)[0]))).toBe('200');
    expect(host.smtp.connections).toBe(0);
  });

  it("lets no template's text drive the terminal or start a line", async () => {
    const render = () => ({ subject: 'Hi', text: 'a\u001B[2J\rb\r\nERROR c' });
    const host = await startHost({ ...INLINE, mail: { ...mail, render } });
    await host.request();
    expect(host.logged('log', /Email to/)[0]).toContain('a [2J b\n  ERROR c');
  });

  it('stops the boot in production', async () => {
    const replaced = jest.replaceProperty(process.env, 'NODE_ENV', 'production');
    afterTest(() => replaced.restore());
    expect(await bootError({ mail })).toMatch(/"mail.transport" is 'console' while NODE_ENV/);
  });
});

describe('the boot', () => {
  const withMailer = (mailer) => [
    { mail: { transport: undefined, from: undefined } },
    {
      register: (options) => [
        EmailVerificationModule.forRoot(options),
        MailerModule.forRoot(mailer),
      ],
    },
  ];
  const defaults = { from: FROM };
  const login = 'smtp://ann:hunter2@127.0.0.1:587';

  it('stops for a mailer that has only named transports', async () => {
    expect(
      await bootError(...withMailer({ transports: { news: { jsonTransport: true } } })),
    ).toMatch(/only named transports/);
  });

  it.each([
    ['"preview"', withMailer({ transport: { jsonTransport: true }, defaults, preview: true })],
    ['no sender', withMailer({ transport: { jsonTransport: true } })],
    ['no host', withMailer({ transport: { host: undefined }, defaults })],
    ['no host', [{ mail: { transport: { host: undefined, port: 587 } } }]],
    ['requireTLS', withMailer({ transport: login, defaults })],
    ['requireTLS', [{ mail: { transport: login } }]],
    ['mail.wording', [{ mail: { wording: { en: { signup: { title: 'Hi' } } } } }]],
    [undefined, [{ mail: { transport: `${login}?requireTLS=true` } }]],
    [undefined, [{ mail: { transport: login.replace('smtp', 'smtps') } }]],
  ])('warns of %s in production (%#)', async (words, setUp) => {
    const replaced = jest.replaceProperty(process.env, 'NODE_ENV', 'production');
    afterTest(() => replaced.restore());
    const host = await startHost(...setUp);
    expect(host.logged('warn')).toEqual(
      [words].filter(Boolean).map((part) => expect.stringContaining(part)),
    );
  });
});
