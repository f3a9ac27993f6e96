import { logger } from '../../common/logger';
import type { SendMail } from '../../mail/mail.types';
import { OptionError } from '../../options/option-error';
import type { Settings } from '../../options/settings';
import { ResolvedError } from './classify-failure';
import { consoleTransport } from './console.transport';
import { hostMailerTransport, type HostMailer } from './host-mailer.transport';
import { nodemailerTransport } from './nodemailer.transport';
import { domainsIn, isAddressHeader, isMisread } from './sender-address';
import { smtpOptionsOf } from './smtp-login';
import { defaultSender, type MailTransport } from './transport';

/** `pool` says whether SMTP connections may stay open between emails. */
export function chooseTransport(
  settings: Settings,
  pool: boolean,
  mailer?: HostMailer,
): MailTransport {
  const transport = newTransport(settings, pool, mailer);
  const { from, replyTo } = settings.mail;
  if (from !== undefined && (!isAddressHeader('from', from) || isMisread(from))) {
    const error = addressError('from', 'is not one valid address');
    // SMTP cannot work without a sender. Anything else may, so it only gets a warning.
    if (smtpOptionsOf(transport.transporter) && !domainsIn(from).some(Boolean)) throw error;
    logger.warn(error.message);
  }
  if (replyTo !== undefined && !isAddressHeader('replyTo', replyTo)) {
    logger.warn(addressError('replyTo', 'is not a valid address').message);
  }
  return transport;
}

function addressError(name: string, problem: string): OptionError {
  const fix = `Write ${name}: 'Acme <hello@acme.example>', with double quotes around a name that has punctuation`;
  return new OptionError(`mail.${name}`, problem, fix);
}

function newTransport(settings: Settings, pool: boolean, mailer?: HostMailer): MailTransport {
  const { mail, delivery } = settings;
  const from = mail.from ?? defaultSender(mailer?.mailerOptions?.defaults);
  if (mail.send) return callbackTransport(mail.send, from);
  if (mail.transport === 'console') return consoleTransport(from);
  if (mail.transport) return nodemailerTransport(mail.transport, from, delivery, pool);
  if (mailer) return hostMailerTransport(mailer, from);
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
