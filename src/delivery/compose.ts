import { oneLine } from '../common/logger';
import type { Settings } from '../options/settings';
import type { OutgoingMail } from '../rules/challenge-state';
import { renderDefaultMail } from '../mail/default-template';
import type { MailContext, RenderedMail, VerificationMail } from '../mail/mail.types';

/** Renders a mail with the host's template or the built-in one. Throws what the template throws. */
export async function composeMail(
  { challenge, otp }: OutgoingMail,
  from: string | undefined,
  { mail, otpTtlSeconds }: Settings,
): Promise<VerificationMail> {
  const { email, purpose, locale, reference } = challenge;
  const context: MailContext = {
    otp,
    email,
    purpose,
    locale,
    reference,
    appName: mail.appName,
    expiresInSeconds: otpTtlSeconds,
  };
  const { subject, text, html } = mail.render
    ? requireRendered(await mail.render(context))
    : renderDefaultMail(context, mail.codeInSubject);
  // An out-of-office reply would quote the code to whoever reads the sender's inbox.
  const headers = { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' };
  return { to: email, from, subject: oneLine(subject), text, html, headers, otp, purpose, locale };
}

// Nodemailer would take an object in place of a body as a file or URL to read.
function requireRendered(rendered: unknown): RenderedMail {
  const { subject, text, html } = Object(rendered) as Record<string, unknown>;
  if (
    typeof subject === 'string' &&
    typeof text === 'string' &&
    (html === undefined || typeof html === 'string')
  ) {
    return { subject, text, html };
  }
  throw new Error('it must return { subject, text, html? } as strings');
}
