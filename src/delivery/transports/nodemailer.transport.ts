import { hostname } from 'node:os';
import type { Readable } from 'node:stream';
import { createTransport } from 'nodemailer';
import { logger } from '../../common/logger';
import { OptionError } from '../../options/option-error';
import type { Settings } from '../../options/settings';
import { SECOND } from '../../rules/time';
import { domainsIn } from './sender-address';
import type { Transporter } from './smtp-login';
import { isSmtp, warnOfSmtpRisks } from './smtp-risks';
import { requireValidSmtpUrl } from './smtp-url';
import { defaultSender, toNodemailerMessage, type Mailer, type MailTransport } from './transport';

/** Sends through `mail.transport`. */
export function nodemailerTransport(
  given: string | object,
  from: string | undefined,
  delivery: Settings['delivery'],
  pool: boolean,
): MailTransport {
  if (typeof given === 'object' && 'sendMail' in given) {
    return givenTransporter(given as Mailer, from);
  }
  if (!from) {
    throw new OptionError(
      'mail.from',
      'is required with mail.transport',
      "Write from: 'Acme <no-reply@acme.example>'",
    );
  }
  const options = typeof given === 'string' ? { url: given } : given;
  if ('url' in options && typeof options.url === 'string') requireValidSmtpUrl(options.url);
  warnOfSmtpRisks('mail.transport', given);
  const transporter = createTransport(
    isSmtp(options) ? { ...smtpDefaults(delivery, from), pool, ...options } : options,
  );

  // Nodemailer reads the body only once the server accepts DATA, so an unread body was not delivered.
  const bodies = new WeakMap<AbortSignal, Readable>();
  transporter.use('stream', ({ message, data: { signal } }, next) => {
    message.processFunc((body) => {
      if (signal) bodies.set(signal, body);
      return body;
    });
    next();
  });
  return {
    from,
    transporter: transporter as Transporter,
    send: (mail, { signal }) => transporter.sendMail(toNodemailerMessage(mail, signal)),
    sentNothing: (signal) => isSmtp(options) && !bodies.get(signal)?.readableDidRead,
    close: () => transporter.close(),
  };
}

// The app created this transporter, so we never close it.
function givenTransporter(transporter: Mailer, givenFrom: string | undefined): MailTransport {
  // Nodemailer has no public way to read a transporter's defaults.
  const { options, _defaults } = transporter as { options?: object; _defaults?: object };
  const from = givenFrom ?? defaultSender(_defaults);
  if (!from) logger.warn('The email has no sender, which most servers refuse. Set mail.from.');
  warnOfSmtpRisks('mail.transport', options);
  return {
    from,
    transporter: transporter as Transporter,
    send: (mail, { signal }) => transporter.sendMail(toNodemailerMessage(mail, signal)),
  };
}

function smtpDefaults({ concurrency, timeoutSeconds }: Settings['delivery'], from: string): object {
  const [domain] = domainsIn(from);
  return {
    // Where the hostname has no dot, as in containers, nodemailer would greet with [127.0.0.1],
    // which some relays refuse.
    ...(!hostname().includes('.') && domain?.includes('.') && { name: domain }),
    // A NAT may forget an idle connection after a minute, and the next email on it would hang.
    idleTimeout: 30 * SECOND,
    maxConnections: concurrency,
    // The outbox retries. A retry by the pool could send an email twice.
    maxRequeues: 0,
    connectionTimeout: timeoutSeconds * SECOND,
    greetingTimeout: timeoutSeconds * SECOND,
    // A server that hangs must not keep the socket, and so the process, alive after we hang up.
    socketCloseTimeout: 0,
  };
}
