import { startHost } from '../support/host';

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
