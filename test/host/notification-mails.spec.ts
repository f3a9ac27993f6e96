import { ANN } from '../support/api';
import { startHost } from '../support/host';
import { startSmtp } from '../support/smtp';

const LINK = 'https://acme.example/join?team=7&via=mail#top';

/** Returns a function that sends a notification, and reads it from the SMTP server. */
async function start(mail) {
  const smtp = await startSmtp();
  const { service } = await startHost({ mail: { appName: 'Acme', ...mail } }, { smtp });
  return async (input) => {
    await service.notify({ email: ANN, ...input });
    return smtp.nextMail(ANN);
  };
}

describe('the built-in notifications', () => {
  it('say what has happened and what to do, with the brand', async () => {
    const notify = await start({ brand: { color: '#0a7d55', footer: 'Acme Ltd' } });

    const password = await notify({ type: 'password-changed' });
    expect(password.subject).toBe('Your Acme password was changed');
    expect(password.text).toMatch(/Reset your password now and contact support\.\n\nAcme Ltd\n$/);
    expect(password.html).not.toContain('<a ');

    const address = await notify({
      type: 'email-changed',
      newEmail: 'new@example.com',
      link: LINK,
    });
    expect(address.subject).toBe('Your Acme email address was changed');
    expect(address.text).toContain('now uses new@example.com instead of this address');
    expect(address.text).toContain(`\n\nGet help\n${LINK}\n\n`);
    expect(address.text).not.toContain('password');

    const invitation = await notify({ type: 'invitation', invitedBy: 'Bob', link: LINK });
    expect(invitation.subject).toBe('Invitation to Acme from Bob');
    expect(invitation.text).toContain('If you do not know the sender');
    expect(invitation.html).toContain(`href="${LINK.replace('&', '&amp;')}"`);

    for (const { html } of [password, address, invitation]) {
      expect(html).toMatch(/#0a7d55[^]*Acme Ltd/);
    }
  });

  it("come in the reader's language", async () => {
    const notify = await start();
    const { subject } = await notify({ type: 'password-changed', locale: 'el, de-AT;q=0.8' });
    expect(subject).toBe('Ihr Passwort bei Acme wurde geändert');
  });

  it("keep the inviter's name and the new address as text", async () => {
    const notify = await start();
    for (const invitedBy of [
      '<img src=x>',
      '{appName} {newEmail}',
      '$& $1 [Sales]',
      'W'.repeat(254),
    ]) {
      const { subject, text, html } = await notify({ type: 'invitation', invitedBy, link: LINK });
      expect(subject).toBe(`Invitation to Acme from ${invitedBy}`);
      expect(text).toContain(`\n\n${invitedBy} has invited you`);
      const escaped = invitedBy.replace('&', '&amp;').replace('<', '&lt;').replace('>', '&gt;');
      expect(html).toContain(`>${escaped} has invited you`);
      expect(html).not.toContain('<img');
    }
    const newEmail = '$&{reference}@example.com';
    const { text, html } = await notify({ type: 'email-changed', newEmail });
    expect(text).toContain(`uses ${newEmail} instead`);
    expect(html).toContain('uses $&amp;{reference}@example.com instead');
  });

  it("take the app's lines from '*', and none from a purpose with a type's name", async () => {
    const wording = {
      en: {
        '*': { title: 'A code', invitationTitle: 'Join {invitedBy} at {appName}' },
        invitation: { title: 'A purpose', invitationTitle: 'A purpose', invitation: 'A purpose' },
      },
    };
    const notify = await start({ wording });
    const { subject, text } = await notify({ type: 'invitation', invitedBy: 'Bob', link: LINK });
    expect(subject).toBe('Join Bob at Acme');
    expect(text).not.toMatch(/A purpose|A code/);
  });
});
