import { outcome } from '../support/api';
import { startHost } from '../support/host';
import { smtpError, startSmtp } from '../support/smtp';

it('passes, and sends no email', async () => {
  const host = await startHost();
  expect(await host.service.check()).toEqual({
    ok: true,
    database: { ok: true },
    mail: { ok: true },
  });
  expect(host.smtp.recipients).toEqual([]);
});

it('passes with mail.send, where nothing can be checked', async () => {
  const host = await startHost({ mail: { send: jest.fn() } });
  expect(await host.service.check()).toMatchObject({ ok: true, mail: { ok: null } });
});

it.each([
  ['mail', 'database', (host) => host.smtp.stopListening()],
  ['database', 'mail', (host) => host.dataSource.query('DROP TABLE email_verification_mailbox')],
])('fails with a problem of the %s alone', async (failing, other, breakIt) => {
  const host = await startHost();
  await breakIt(host);
  expect(await host.service.check()).toEqual({
    ok: false,
    [failing]: { ok: false, problem: expect.any(String) },
    [other]: { ok: true },
  });
});

describe('with no login in the URL', () => {
  const refusing = (code, text) => ({
    onMailFrom: (_address, _session, done) => done(smtpError(code, text)),
  });

  it.each([
    [{ authOptional: false }, /530.*user and password/],
    [refusing(550, 'Unauthenticated senders not allowed'), /user and password/],
    [refusing(530, 'Must issue a STARTTLS command first'), /STARTTLS is required/],
    [refusing(553, 'Not your domain'), /mail\.from/],
  ])('fails where an email would be refused (%#)', async (server, advice) => {
    const smtp = await startSmtp(server);
    const host = await startHost({ delivery: { mode: 'inline' } }, { smtp });
    expect(await host.service.check()).toMatchObject({
      ok: false,
      mail: { ok: false, problem: expect.stringMatching(advice) },
    });
    expect(outcome(await host.request())).toBe('503 mail_unavailable');
  });

  it.each(['"Acme, Inc." <a@acme.example>', 'a@bücher.example', '길동@acme.example'])(
    'offers the sender that an email from %s has',
    async (from) => {
      const onMailFrom = jest.fn((_address, _session, done) => done());
      const host = await startHost({ mail: { from } }, { smtp: await startSmtp({ onMailFrom }) });
      expect((await host.service.check()).ok).toBe(true);
      await host.open();
      const [checked, sent] = onMailFrom.mock.calls.map(([{ address }]) => address);
      expect(checked).toBe(sent);
    },
  );
});
