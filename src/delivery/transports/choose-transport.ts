import { logger } from '../../common/logger';
import type { SendMail } from '../../mail/mail.types';
import { OptionError } from '../../options/option-error';
import type { Settings } from '../../options/settings';
import { hostMailerTransport, senderOf, type HostMailer } from './host-mailer.transport';
import { ResolvedError } from './classify-failure';
import { consoleTransport } from './console.transport';
import { nodemailerTransport } from './nodemailer.transport';
import { domainsIn, isAddressHeader, isMisread } from './sender-address';
import { smtpOptionsOf } from './smtp-login';
import type { MailTransport } from './transport';

/** `pool` says whether SMTP connections may stay open between emails. */
export function chooseTransport(
  settings: Settings,
  pool: boolean,
  hostMailer?: HostMailer,
): MailTransport {
  const transport = createMailTransport(settings, pool, hostMailer);
  for (const name of ['from', 'replyTo'] as const) {
    const value = settings.mail[name];
    if (value === undefined) continue;
    if (isAddressHeader(name, value) && !(name === 'from' && isMisread(value))) continue;
    const error = new OptionError(
      `mail.${name}`,
      name === 'from' ? 'is not one valid address' : 'is not a valid address',
      `Write ${name}: 'Acme <hello@acme.example>', with double quotes around a name that has punctuation`,
    );
    // SMTP cannot work without a sender. Anything else may, so it only gets a warning.
    if (
      name === 'from' &&
      smtpOptionsOf(transport.transporter) &&
      !domainsIn(value).some(Boolean)
    ) {
      throw error;
    }
    logger.warn(error.message);
  }
  return transport;
}

function createMailTransport(
  { mail, delivery }: Settings,
  pool: boolean,
  hostMailer?: HostMailer,
): MailTransport {
  const from = mail.from ?? senderOf(hostMailer);
  if (mail.send) return callbackTransport(mail.send, from);
  if (mail.transport === 'console') return consoleTransport(from);
  if (mail.transport) return nodemailerTransport(mail.transport, from, delivery, pool);
  if (hostMailer) return hostMailerTransport(hostMailer, from);
  throw new OptionError(
    'mail',
    'gives no way to send',
    "Set mail.transport or mail.send, or import MailerModule in your app. For development, transport: 'console' logs each email",
  );
}

function callbackTransport(send: SendMail, from: string | undefined): MailTransport {
  return {
    from,
    async send(mail, options) {
      const { error, ok, status, body } = Object(await send(mail, options)) as Partial<Response> & {
        error?: unknown;
      };
      if (ok === false && typeof status === 'number' && !error) {
        // An unread body would keep its connection open.
        if (body instanceof ReadableStream) body.cancel().catch(() => undefined);
        throw new ResolvedError({ status, message: `the mail API responded with HTTP ${status}` });
      }
      if (error) throw new ResolvedError(error);
    },
  };
}
