import { TestMailbox } from '../../src/testing';
import { ANN } from '../support/api';
import { startHost } from '../support/host';
import { storedChallenges, storedMailboxes } from '../support/stored';

const INVITATION = { type: 'invitation', link: 'https://app.example/join#7', invitedBy: 'Bob' };

async function start(mail) {
  const mailbox = new TestMailbox();
  return { ...(await startHost({ mail: { send: mailbox.send, ...mail } })), mailbox };
}

describe('notify', () => {
  it('refuses bad input by the name of its field, and stores and counts nothing', async () => {
    const host = await start();
    const bad = [
      ['type', { type: 'welcome' }],
      ['type', { type: 'toString' }],
      ['email', { email: undefined }],
      ['newEmail', { type: 'email-changed' }],
      ['newEmail', { type: 'email-changed', newEmail: 'new' }],
      ['link', { link: undefined }],
      ['link', { link: 'javascript:alert(1)' }],
      ['link', { link: 'http://app.example/' }],
      ['link', { type: 'password-changed', link: 'https://user:pass@app.example/' }],
      ['invitedBy', { invitedBy: undefined }],
      ['invitedBy', { invitedBy: ' \u202e' }],
      ['invitedBy', { invitedBy: 'Bob\r\nBcc: eve@example.com' }],
      ['invitedBy', { invitedBy: 'x'.repeat(255) }],
      ['userId', { userId: {} }],
      ['context', { context: 'x'.repeat(1024) }],
    ];
    for (const [field, input] of bad) {
      await expect(
        host.service.notify({ email: ANN, ...INVITATION, ...input }),
      ).rejects.toMatchObject({ errorCode: 'request_invalid', details: { field } });
    }
    await expect(host.service.notify()).rejects.toMatchObject({ errorCode: 'request_invalid' });
    expect([await storedChallenges(host), await storedMailboxes(host)]).toEqual([[], []]);
  });

  it("gives mail.send the notification and the app's context, and runs no other template", async () => {
    const [render, renderNotice, link] = [jest.fn(), jest.fn(), jest.fn()];
    const { service, mailbox } = await start({ render, renderNotice, link });
    const { id } = await service.notify({ email: ANN, ...INVITATION, userId: 7n, context: [1] });
    const mail = await mailbox.waitForMail(ANN);
    expect(mail).toMatchObject({ id, otp: '', purpose: 'invitation', userId: '7', context: [1] });
    expect(mail.notification).toEqual(INVITATION);
    expect([render, renderNotice, link].flatMap(({ mock }) => mock.calls)).toEqual([]);
  });

  it('uses mail.renderNotification, and the built-in email if that throws', async () => {
    const renderNotification = ({ notification: { invitedBy } }) => ({
      subject: invitedBy.toUpperCase(),
      text: 'Come',
      from: 'team@acme.example',
    });
    const host = await start({ renderNotification });
    await host.service.notify({ email: ANN, ...INVITATION });
    expect(await host.mailbox.waitForMail(ANN)).toMatchObject({
      subject: 'BOB',
      from: 'team@acme.example',
    });
    await host.service.notify({ email: ANN, type: 'password-changed' });
    const builtIn = await host.mailbox.waitForMail(ANN);
    expect(builtIn.subject).toContain('password');
    expect(builtIn).not.toHaveProperty('context');
    expect(host.logged('error')).toEqual([
      expect.stringContaining('mail.renderNotification failed'),
    ]);
  });

  it('leaves waitForCode to wait for a code', async () => {
    const { service, mailbox } = await start();
    await service.notify({ email: ANN, type: 'password-changed' });
    await service.request({ email: ANN });
    expect(await mailbox.waitForCode(ANN)).toMatch(/^\d{6}$/);
    expect((await mailbox.waitForMail(ANN)).notification).toEqual({ type: 'password-changed' });
  });
});
