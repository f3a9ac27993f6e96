import { MailerModule } from '@nestjs-modules/mailer';
import { HandlebarsAdapter } from '@nestjs-modules/mailer/adapters/handlebars.adapter';
import { EmailVerificationModule, PermanentMailError } from '../../src';
import { TestMailbox } from '../../src/testing';
import { ANN, from, outcome, TOKEN } from '../support/api';
import { FROM } from '../support/app';
import { startHost } from '../support/host';
import { startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';

const INLINE = { delivery: { mode: 'inline' } };

async function mailOf(host, ...request) {
  const { body } = await host.request(ANN, ...request);
  return { ...(await host.smtp.nextMail(ANN)), challenge: body };
}

describe('the built-in mail', () => {
  it('gives the code, its life and the reference in both parts, with no link or image', async () => {
    const host = await startHost({ mail: { appName: 'Acme' } });
    const mail = await mailOf(host);
    expect(mail.subject).toBe(`Your Acme verification code [${mail.challenge.reference}]`);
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

  it('speaks eight languages, by locale before Accept-Language, and keeps the choice for a resend', async () => {
    const host = await startHost({
      mail: { defaultLocale: 'es' },
      limits: { perMailbox: { hour: 20 } },
    });
    const lives = {
      en: 'expires in 10 minutes',
      ko: '10분',
      ja: '10 分',
      zh: '10分钟',
      es: 'en 10 minutos',
      pt: 'em 10 minutos',
      fr: /dans 10\sminutes/,
      de: '10 Minuten',
    };
    for (const [index, [locale, life]] of Object.entries(lives).entries()) {
      const mail = await mailOf(host, { ...from(index), 'accept-language': 'en' }, { locale });
      expect(mail.text).toMatch(life);
      expect(mail.html).toContain(`lang="${locale}"`);
    }
    expect((await mailOf(host, { ...from(8), 'accept-language': 'it' })).html).toContain(
      'lang="es"',
    );
    const { challenge } = await mailOf(
      host,
      { ...from(9), 'accept-language': 'it, ko-KR;q=0.8' },
      { locale: 'nl' },
    );
    host.clock.advance(60);
    await host.resend(challenge[TOKEN], { 'accept-language': 'en' });
    expect((await host.smtp.nextMail(ANN)).html).toContain('lang="ko"');
  });
});

describe('mail.render', () => {
  it('replaces the mail, and never sees the token', async () => {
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
      otp: mail.otp,
      email: ANN,
      purpose: 'verify-email',
      locale: 'it',
      reference: mail.challenge.reference,
      appName: 'Acme',
      expiresInSeconds: 600,
    });
  });

  it.each([
    ['throws', ({ otp }) => JSON.parse(`code ${otp}`)],
    ['returns nothing', () => undefined],
    ['returns a path to read', () => ({ subject: '', text: { path: __filename } })],
  ])('fails that mail when it %s', async (_, render) => {
    const host = await startHost({ otpLength: 12, mail: { render } });
    await host.deliveryBecomes(await host.token(), 'failed');
    await eventually(() =>
      expect(host.logged('error')).toEqual([expect.stringContaining('mail.render failed')]),
    );
    expect(host.logged('error')[0]).not.toMatch(/\d{12}/);
    expect(host.smtp.connections).toBe(0);
  });
});

describe('the ways to send', () => {
  it('mail.send gets the whole mail', async () => {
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
      'purpose',
      'locale',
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

  it("warns when the host's mailer would write codes to disk", async () => {
    const register = (options) => [
      EmailVerificationModule.forRoot(options),
      MailerModule.forRoot({ transport: { jsonTransport: true }, preview: true }),
    ];
    const host = await startHost({ mail: { transport: undefined } }, { register });
    expect(host.logged('warn')).toEqual([expect.stringContaining('"preview"')]);
  });
});
