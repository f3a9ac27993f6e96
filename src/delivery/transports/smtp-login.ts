import type { Socket } from 'node:net';
import { createTransport } from 'nodemailer';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { withDeadline } from '../../common/deadline';
import { offerSender } from './smtp-sender-check';

const CHECK_TIMEOUT_MS = 8000;
const NO_LOGIN = 'NO-LOGIN';

/** What we read of a nodemailer transporter, in any version. It has no public way to give this. */
export interface Transporter {
  transporter?: { name?: string; options?: SmtpOptions };
  meta?: Map<string, unknown>;
}

interface SmtpOptions {
  auth?: { user?: string; pass?: string };
  forceAuth?: boolean;
  customAuth?: object;
}

interface SmtpTransport {
  getAuth(): Parameters<SMTPConnection['login']>[0] | undefined;
  getSocket: (
    options: object,
    done: (error: unknown, proxied?: { connection?: Socket }) => void,
  ) => void;
}

/** Undefined unless the transporter speaks SMTP. */
export function smtpOptionsOf(mailer: Transporter | undefined): SmtpOptions | undefined {
  return mailer?.transporter?.name?.startsWith('SMTP') ? mailer.transporter.options : undefined;
}

/** The password in each form in which a server could quote it. */
export function smtpSecretsOf(mailer: Transporter | undefined): string[] {
  const { user, pass } = smtpOptionsOf(mailer)?.auth ?? {};
  if (typeof pass !== 'string' || pass === '') return [];
  return [
    ...[`\0${user}\0${pass}`, pass].map((text) => Buffer.from(text).toString('base64')),
    pass,
  ];
}

/**
 * Connects and logs in as `mailer` would, and sends nothing. With no login, it asks whether the server
 * takes `from` without one. Nodemailer's own `verify()` has no deadline, and no way to close its socket.
 */
export async function verifySmtpLogin(
  mailer: Transporter,
  from: string | undefined,
): Promise<void> {
  const options = {
    ...smtpOptionsOf(mailer),
    pool: false,
    connectionTimeout: CHECK_TIMEOUT_MS,
    socketCloseTimeout: 0,
  };
  // The copy prepares the login and the proxy, with the OAuth2 and proxy callbacks of the original.
  const copy = createTransport(options as object);
  for (const [key, value] of mailer.meta ?? []) copy.set(key, value);
  const transport = copy.transporter as unknown as SmtpTransport;
  const { getSocket } = (copy.getSocket ? copy : transport) as SmtpTransport;
  const auth = transport.getAuth();

  let connection: SMTPConnection | undefined;
  let hasEnded = false;
  const login = new Promise<void>((resolve, reject) => {
    const done = (error?: unknown): void => (error ? reject(error) : resolve());
    copy.on('error', done);
    getSocket(options, (socketError, proxied) => {
      if (socketError) return done(socketError);
      if (hasEnded) return proxied?.connection?.destroy();
      const smtp = (connection = new SMTPConnection({
        ...options,
        ...proxied,
        customAuth: {
          ...options.customAuth,
          [NO_LOGIN]: (session) => offerSender(session, from).catch(done),
        },
      }));
      smtp.on('error', done).connect((error) => {
        if (error) return done(error);
        const logsIn = auth && (smtp.allowsAuth || options.forceAuth);
        smtp.login(logsIn ? auth : { method: NO_LOGIN }, done);
      });
    });
  });
  await withDeadline(login, CHECK_TIMEOUT_MS).finally(() => {
    hasEnded = true;
    connection?.close();
  });
}
