import { logger } from '../../common/logger';
import { escapeHtml } from '../../mail/html';
import { OptionError } from '../../options/option-error';
import type { Transporter } from './smtp-login';
import { warnOfSmtpRisks } from './smtp-risks';
import { toNodemailerMessage, type Mailer, type MailTransport } from './transport';

/** The app's `MailerService`. It has no public way to read its options, and a test's mock has none. */
export interface HostMailer extends Mailer {
  transporter?: Transporter;
  mailerOptions?: {
    transport?: string | object;
    transports?: object;
    defaults?: object;
    preview?: unknown;
  };
}

export function hostMailerTransport(mailer: HostMailer, from: string | undefined): MailTransport {
  const { transport, transports, preview } = mailer.mailerOptions ?? {};
  if (transports && !transport) {
    throw new OptionError(
      'mail',
      'gives no way to send, since MailerModule has only named transports',
      'Give MailerModule a default "transport" too, or set mail.transport',
    );
  }
  warnOfSmtpRisks("MailerModule's transport", transport);
  if (transport && !from) {
    logger.warn(
      'The email has no sender, which most servers refuse. Set mail.from, or defaults.from in MailerModule.',
    );
  }
  if (preview) {
    logger.warn(
      'MailerModule has "preview" on, which writes each code to disk. Turn it off in production.',
    );
  }
  return {
    from,
    transporter: mailer.transporter,
    send: (mail, { signal }) => {
      // A template adapter throws on a mail without HTML.
      const html = mail.html || `<pre>${escapeHtml(mail.text)}</pre>`;
      return mailer.sendMail(toNodemailerMessage({ ...mail, html }, signal));
    },
  };
}
