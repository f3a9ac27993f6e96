import { MailerService, type ISendMailOptions, type MailerOptions } from '@nestjs-modules/mailer';
import type { Provider } from '@nestjs/common';
import { logger } from '../../common/logger';
import { OptionError } from '../../options/option-error';
import { SETTINGS, type Settings } from '../../options/settings';
import { SECOND } from '../../rules/time';
import { escapeHtml } from '../../mail/html';
import type { SendMail, VerificationMail } from '../../mail/mail.types';

export const MAIL_TRANSPORT = Symbol('email verification mail transport');

/** One of the three ways to send. */
export interface MailTransport {
  from: string | undefined;
  send: SendMail;
  /** Closes what is ours to close. */
  close?(): Promise<void>;
}

// `MailerModule` is global and its first `forRoot` wins, so we never import it.
export const mailTransportProvider: Provider = {
  provide: MAIL_TRANSPORT,
  inject: [SETTINGS, { token: MailerService, optional: true }],
  useFactory: chooseTransport,
};

const NOT_SMTP = ['send', 'sendmail', 'streamTransport', 'jsonTransport', 'SES'];

function chooseTransport(settings: Settings, hostMailer: MailerService | undefined): MailTransport {
  const { send, transport } = settings.mail;
  // The mailer has no public way to read its options.
  const hostOptions = (hostMailer as { mailerOptions?: MailerOptions } | undefined)?.mailerOptions;
  const from = settings.mail.from ?? defaultSender(hostOptions);

  if (send) return { from, send };
  if (transport) return privateTransport(transport, from, settings.delivery);
  if (!hostMailer) {
    throw new OptionError(
      'mail',
      'gives no way to send',
      'Set mail.transport or mail.send, or import MailerModule in your app',
    );
  }
  if (hostOptions?.preview) {
    logger.warn(
      'MailerModule has "preview" on, which writes each code to disk. Turn it off in production.',
    );
  }
  return {
    from,
    // A template adapter throws on a mail without HTML.
    send: (mail, { signal }) =>
      hostMailer.sendMail(
        toMessage({ ...mail, html: mail.html || `<pre>${escapeHtml(mail.text)}</pre>` }, signal),
      ),
  };
}

function privateTransport(
  given: string | object,
  from: string | undefined,
  delivery: Settings['delivery'],
): MailTransport {
  if (!from) {
    throw new OptionError(
      'mail.from',
      'is required with mail.transport',
      "Write from: 'Acme <no-reply@acme.example>'",
    );
  }
  const options = typeof given === 'string' ? { url: given } : given;
  const timeout = delivery.timeoutSeconds * SECOND;
  const pool = {
    pool: true,
    maxConnections: delivery.concurrency,
    // The outbox does the retrying. The pool's own could send a mail twice.
    maxRequeues: 0,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    // A server that hangs must not keep the socket, and so the process, alive after we hang up.
    socketCloseTimeout: 0,
    // An idle connection would keep a timer running, and go stale in a frozen serverless process.
    ...(delivery.mode === 'inline' && { pool: false }),
  };
  const transport = NOT_SMTP.some((key) => key in options) ? options : { ...pool, ...options };
  // Without a factory the service makes its own, as it does under Nest's injector.
  const mailer = new MailerService({ transport }, undefined as never);
  return {
    from,
    send: (mail, { signal }) => mailer.sendMail(toMessage(mail, signal)),
    close: () => mailer.onModuleDestroy(),
  };
}

function toMessage(
  { to, from, subject, text, html, headers }: VerificationMail,
  signal: AbortSignal,
): ISendMailOptions {
  return {
    // A string would be parsed as a list of recipients.
    to: { name: '', address: to },
    // These override the defaults of a host's mailer, which would copy every code to someone else.
    cc: [],
    bcc: [],
    envelope: undefined,
    ...(from && { from }),
    subject,
    text,
    html,
    headers,
    signal,
  };
}

function defaultSender(options: MailerOptions | undefined): string | undefined {
  const { from } = (options?.defaults ?? {}) as Pick<ISendMailOptions, 'from'>;
  return typeof from === 'object' ? `${JSON.stringify(from.name ?? '')} <${from.address}>` : from;
}
