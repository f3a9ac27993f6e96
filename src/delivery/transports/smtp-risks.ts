import { parseConnectionUrl } from 'nodemailer/lib/shared';
import { logger } from '../../common/logger';
import { ignoredUrlParts } from './smtp-url';

const NOT_SMTP = ['send', 'sendmail', 'streamTransport', 'jsonTransport', 'SES'];
const IMPLICIT_TLS_PORT = 465;

export function isSmtp(options: object): boolean {
  return !NOT_SMTP.some((key) => (options as Record<string, unknown>)[key]);
}

/** Warns of SMTP settings that may work, but are probably a mistake. `name` is the option to blame. */
export function warnOfSmtpRisks(name: string, transport: string | object | undefined): void {
  const given = (typeof transport === 'string' ? { url: transport } : transport) as
    { url?: unknown; secure?: unknown } | undefined;
  if (!given || Object.keys(given).length === 0 || !isSmtp(given)) return;
  const { host, service, port, auth, secure, requireTLS, path, debug }: Record<string, unknown> = {
    ...given,
    ...(typeof given.url === 'string' && parseConnectionUrl(given.url)),
  };
  const ignored = typeof given.url === 'string' ? ignoredUrlParts(given.url) : [];
  if (given.secure && !secure) ignored.push('"secure"');
  if (ignored.length > 0) {
    logger.warn(
      `${name} has settings that nodemailer ignores or misreads: ${ignored.join(', ')}. Use smtps:// for TLS from the start, or ?requireTLS=true for STARTTLS. Write flags as true or false, and the login percent-encoded as user:password@host. For the rest, pass an options object in place of the URL.`,
    );
  }
  if (secure === false && !service && Number(port) === IMPLICIT_TLS_PORT) {
    logger.warn(`${name} uses port 465 without TLS. Use smtps://, or set secure: true.`);
  }
  if (debug) logger.warn(`${name} has "debug" on, which writes each code to nodemailer's log.`);
  if (!host && !service && !path) {
    logger.warn(
      `${name} names no host, so mail goes to localhost. Check that its environment variable is set.`,
    );
  }
  const isEncrypted = requireTLS || (secure ?? (Number(port) === IMPLICIT_TLS_PORT || service));
  if (process.env.NODE_ENV === 'production' && auth && !isEncrypted) {
    logger.warn(
      `${name} sends its password without demanding TLS, so someone on the network could read it and the codes. Use smtps://, or set requireTLS: true (in a URL, ?requireTLS=true).`,
    );
  }
}
