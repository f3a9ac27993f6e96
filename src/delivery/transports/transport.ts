import type { SendMail, VerificationMail } from '../../mail/mail.types';
import type { Transporter } from './smtp-login';

export const MAIL_TRANSPORT = Symbol('email verification mail transport');

/** One of the ways to send. */
export interface MailTransport {
  from: string | undefined;
  send: SendMail;
  /** The nodemailer transporter that sends, if there is one. */
  transporter?: Transporter;
  /** Whether the send attempt of `signal` failed before any of the body was sent. Not every transport can tell. */
  sentNothing?(signal: AbortSignal): boolean;
  /** Closes the connections that the module opened. */
  close?(): void;
}

/** A nodemailer transporter or a `MailerService`, in any version. */
export interface Mailer {
  sendMail(message: object): Promise<unknown>;
}

export function toNodemailerMessage(
  { to, from, replyTo, subject, text, html, headers }: VerificationMail,
  signal: AbortSignal,
): object {
  return {
    // A string would be parsed as a list of recipients.
    to: { name: '', address: to },
    // These override the defaults of the app's mailer, which would copy every code to someone else.
    cc: [],
    bcc: [],
    envelope: undefined,
    ...(from && { from }),
    ...(replyTo && { replyTo }),
    subject,
    text,
    html,
    headers,
    signal,
  };
}

/** The sender among a mailer's defaults, as one string. */
export function defaultSender(defaults: unknown): string | undefined {
  const { from } = Object(defaults) as { from?: string | { name?: string; address: string } };
  return from && typeof from === 'object'
    ? `${JSON.stringify(from.name ?? '')} <${from.address}>`
    : from;
}
