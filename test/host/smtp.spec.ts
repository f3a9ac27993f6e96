import { connect } from 'node:net';
import os from 'node:os';
import { MailerModule } from '@nestjs-modules/mailer';
import { createTransport } from 'nodemailer';
import { EmailVerificationModule } from '../../src';
import { MailSender } from '../../src/delivery/mail-sender';
import { MAIL_TRANSPORT } from '../../src/delivery/transports/transport';
import { ANN, outcome } from '../support/api';
import { afterTest } from '../support/disposal';
import { bootError, startHost } from '../support/host';
import { smtpError, startSmtp } from '../support/smtp';
import { eventually } from '../support/waiting';

const INLINE = { delivery: { mode: 'inline' } };
const check = (host) => host.app.get(MailSender).check();
const withLogin = ({ url }, password) => url.replace('//', `//ann:${password}@`);

/** Its refusal quotes the password that it was given. */
const startWithPassword = (expected, options) =>
  startSmtp({
    authOptional: false,
    onAuth: ({ password }, _session, done) =>
      password === expected
        ? done(null, { user: 'ann' })
        : done(new Error(`Not ${password} or ${btoa(`\0ann\0${password}`)}`)),
    ...options,
  });

describe('an SMTP URL', () => {
  it.each(['Ab/cd+hunter2', '12/hunter2', '12#hunter2', '12?hunter2', 'a@b/hunter2', '5%:hunter2'])(
    'with the password %s says to encode it, and then works',
    async (password) => {
      const smtp = await startWithPassword(password);
      const url = withLogin(smtp, password);
      for (const transport of [url, { url }]) {
        const message = await bootError({ mail: { transport } }, { smtp });
        expect(message).toMatch(/"mail.transport".*Percent-encode/);
        expect(message).not.toContain('hunter2');
      }
      const transport = withLogin(smtp, encodeURIComponent(password));
      expect(await check(await startHost({ mail: { transport } }, { smtp }))).toEqual({ ok: true });
    },
  );

  it.each(['50%off', 'a@b:c d+é'])('works with the unencoded password %s', async (password) => {
    const smtp = await startWithPassword(password);
    const host = await startHost({ mail: { transport: withLogin(smtp, password) } }, { smtp });
    expect(await check(host)).toEqual({ ok: true });
  });

  it.each([
    ['?secure=true', '"secure"'],
    ['?ssl=true&starttls=required&requiretls=true', '"ssl", "starttls", "requiretls"'],
    ['?tls=true', '"tls"'],
    ['?ignoreTLS=no', '"ignoreTLS"'],
    ['?requireTLS=', '"requireTLS"'],
    ['?tls.ca=/etc/ca.pem&tls.rejectUnauthorised=true', '"tls.ca", "tls.rejectUnauthorised"'],
    ['?auth.user=ann@acme.example&auth.pass=hunter2', '"auth.user", "auth.pass"'],
    ['?hunter2=a@127.0.0.1', 'a parameter'],
    ['/requireTLS=true', 'the text after'],
    ['/?requireTLS=true&secure=false&tls.rejectUnauthorized=false&name=a.example&pool=1', ''],
  ])('that ends in %s warns of: %s', async (end, named) => {
    const host = await startHost({ mail: { transport: `smtp://127.0.0.1:2525${end}` } });
    expect(host.logged('warn')).toEqual(
      [named].filter(Boolean).map((part) => expect.stringContaining(`: ${part}`)),
    );
    expect(JSON.stringify(host.logs)).not.toContain('hunter2');
  });

  it.each([
    [{ url: 'smtp://127.0.0.1:2525', secure: true }, '"secure"'],
    ['smtp://127.0.0.1:465', 'port 465 without TLS'],
  ])('warns that %j does not start with TLS', async (transport, words) => {
    const host = await startHost({ mail: { transport } });
    expect(host.logged('warn')).toEqual([expect.stringContaining(words)]);
  });
});

describe('mail.from', () => {
  it.each(['"Acme, Inc. <a@acme.example>"', "'Acme, Inc. <a@acme.example>'"])(
    'loses the quotes around %s',
    async (from) => {
      const host = await startHost({ mail: { from } });
      await host.request();
      expect((await host.smtp.nextMail(ANN)).from.value).toEqual([
        { name: 'Acme, Inc.', address: 'a@acme.example' },
      ]);
    },
  );

  it.each(['Acme <no-reply@>', '"Acme <a@acme.example>', 'a@b@acme.example', 'a@acme..example'])(
    'stops the boot for %s with SMTP, and warns with mail.send',
    async (from) => {
      expect(await bootError({ mail: { from } })).toMatch(/"mail.from" is not one valid address/);
      const host = await startHost({ mail: { from, send: jest.fn() } });
      expect(host.logged('warn')).toEqual([expect.stringContaining('"mail.from"')]);
    },
  );

  it.each([
    'a@acme.example, b@acme.example',
    'a b@acme.example',
    '<a b@acme.example>',
    'Acme (EU) <a@acme.example>',
    'mailto:a@acme.example',
  ])('only warns of %s, which some servers accept', async (from) => {
    const host = await startHost({ mail: { from } });
    expect(host.logged('warn')).toEqual([expect.stringContaining('"mail.from"')]);
  });

  it('may have punctuation in a quoted name', async () => {
    const host = await startHost({ mail: { from: '"Acme (EU): Team" <a@acme.example>' } });
    await host.open();
    expect([host.smtp.mails[0].from.value[0].name, host.logged('warn')]).toEqual([
      'Acme (EU): Team',
      [],
    ]);
  });
});

it.each([
  ['3f2a9c', '', 'acme.example'],
  ['3f2a9c', '?name=mine.example', 'mine.example'],
  ['web1.example', '', 'web1.example'],
])('on the machine %s, with "%s", greets as %s', async (hostname, query, expected) => {
  const spy = jest.spyOn(os, 'hostname').mockReturnValue(hostname);
  afterTest(() => spy.mockRestore());
  const onMailFrom = jest.fn((_address, _session, done) => done());
  const smtp = await startSmtp({ onMailFrom });
  await (await startHost({ ...INLINE, mail: { transport: smtp.url + query } }, { smtp })).request();
  expect(onMailFrom.mock.calls[0][1].hostNameAppearsAs).toBe(expected);
});

it('closes idle connections after 30 seconds, or after your idleTimeout', async () => {
  const { transporter } = (await startHost()).app.get(MAIL_TRANSPORT);
  expect(transporter.transporter.options.idleTimeout).toBe(30_000);
  const smtp = await startSmtp();
  const host = await startHost({ mail: { transport: `${smtp.url}?idleTimeout=20` } }, { smtp });
  await host.deliveryBecomes(await host.token(), 'sent');
  await eventually(() => expect(smtp.openConnections()).toBe(0));
});

describe('the check and the delivery log', () => {
  // smtp-server's built-in certificate is self-signed.
  it.each([
    ['a wrong password', {}, (smtp) => withLogin(smtp, 'hunter2'), /user and password/],
    ['smtps:// on a plain port', {}, ({ url }) => url.replace('smtp', 'smtps'), /Use smtp:\/\//],
    ['no STARTTLS', {}, ({ url }) => `${url}?requireTLS=true`, /STARTTLS is required/],
    ['a bad certificate', { secure: true }, ({ url }) => url.replace('smtp', 'smtps'), /tls\.ca/],
    ['a bad STARTTLS certificate', { disabledCommands: [] }, ({ url }) => url, /tls\.ca/],
    ['a closed port', {}, (smtp) => smtp.stopListening().then(() => smtp.url), /server is up/],
  ])('name the fix for %s', async (_, server, urlOf, advice) => {
    const smtp = await startWithPassword('right', { logger: false, ...server });
    const host = await startHost({ ...INLINE, mail: { transport: await urlOf(smtp) } }, { smtp });
    const result = await check(host);
    expect(result).toEqual({ ok: false, problem: expect.stringMatching(advice) });
    expect(outcome(await host.request())).toBe('503 mail_unavailable');
    expect(host.logged('error')).toEqual([expect.stringMatching(advice)]);
    for (const secret of ['hunter2', btoa('\0ann\0hunter2')]) {
      expect(JSON.stringify([result, host.logs])).not.toContain(secret);
    }
    await eventually(() => expect(smtp.openConnections()).toBe(0));
  });

  it.each([
    [{ onMailFrom: (_address, _session, done) => done(smtpError(550, 'No')) }, /as mail.from/],
    [{ authOptional: false }, /user and password/],
    [{ onConnect: () => undefined }, /Port 465 needs smtps/],
  ])('the log names the fix for a refusing or silent server (%#)', async (server, advice) => {
    const delivery = { mode: 'inline', timeoutSeconds: server.onConnect ? 0.3 : 20 };
    const host = await startHost({ delivery }, { smtp: await startSmtp(server) });
    await host.request();
    expect(host.logged('error')).toEqual([expect.stringMatching(advice)]);
  });
});

describe('the check', () => {
  const withMailer = (transport) => ({
    register: (options) => [
      EmailVerificationModule.forRoot({ ...options, mail: { from: options.mail.from } }),
      MailerModule.forRoot({ transport }),
    ],
  });

  it.each([
    ['a URL', (transport) => startHost({ mail: { transport } })],
    ['a transporter', (url) => startHost({ mail: { transport: createTransport(url) } })],
    ['MailerService', (url) => startHost({}, withMailer(url))],
  ])('logs in through %s, sends nothing and hangs up', async (_, start) => {
    const smtp = await startWithPassword('right', { disabledCommands: [], logger: false });
    const checkWith = async (password) =>
      check(await start(`${withLogin(smtp, password)}?pool=true&tls.rejectUnauthorized=false`));
    expect(await checkWith('right')).toEqual({ ok: true });
    expect(await checkWith('wrong')).toMatchObject({ ok: false });
    expect(smtp.recipients).toEqual([]);
    await eventually(() => expect(smtp.openConnections()).toBe(0));
  });

  it("uses a transporter's OAuth2 callback and its getSocket", async () => {
    const smtp = await startSmtp({
      authMethods: ['XOAUTH2'],
      onAuth: ({ accessToken }, _session, done) => done(null, { user: accessToken === 'right' }),
    });
    const { port } = new URL(smtp.url);
    const getSocket = jest.fn((_options, done) => {
      const connection = connect(port, '127.0.0.1', () => done(null, { connection }));
    });
    const auth = { type: 'OAuth2', user: 'ann' };
    const transport = createTransport({ host: '127.0.0.1', port, auth, getSocket });
    const host = await startHost({ mail: { transport } }, { smtp });
    transport.set('oauth2_provision_cb', (_user, _renew, done) => done(null, 'right'));
    expect(await check(host)).toEqual({ ok: true });
    transport.set('oauth2_provision_cb', (_user, _renew, done) => done(new Error('Revoked')));
    expect(await check(host)).toEqual({ ok: false, problem: expect.stringContaining('Revoked') });
    expect(getSocket).toHaveBeenCalledTimes(2);
  });

  it.each([{ send: jest.fn() }, { transport: 'console' }, { transport: { jsonTransport: true } }])(
    'has nothing to test with %j',
    async (mail) => expect(await check(await startHost({ mail }))).toEqual({ ok: null }),
  );
});

it("warns that nodemailer's debug log holds each code", async () => {
  const host = await startHost({ mail: { transport: 'smtp://127.0.0.1:1?debug=true' } });
  expect(host.logged('warn')).toEqual([expect.stringContaining('"debug"')]);
});
