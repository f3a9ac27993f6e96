import { describeError, logger, oneLine } from '../common/logger';
import { renderBuiltIn } from '../mail/default-template';
import type { MailFields, NoticeContext, RenderedMail, VerificationMail } from '../mail/mail.types';
import { ID_HEADER, type MailSettings } from '../options/mail-options';
import type { Settings } from '../options/settings';
import type { OutgoingMail } from '../rules/challenge-state';
import { mailIdOf } from '../rules/handle';
import { isAddressHeader } from './transports/sender-address';

// An out-of-office reply would quote the code to whoever reads the sender's inbox.
const NO_AUTO_REPLIES = { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' };

/**
 * Renders an email with the app's template or the built-in one. If `mail.render` throws, a decoy fails
 * too. Otherwise an attacker could spot decoys by asking for a language that breaks the template.
 */
export async function composeMail(
  { challenge, otp }: OutgoingMail,
  from: string | undefined,
  { mail, otpTtlSeconds, keyring }: Settings,
): Promise<VerificationMail> {
  const { email, purpose, reference, userId, notice } = challenge;
  const fields: MailFields = {
    id: mailIdOf(challenge, keyring),
    purpose,
    locale: mail.languages.offered(challenge.locale),
    reference,
    ...(userId !== null && { userId }),
    ...(challenge.context !== null && { context: challenge.context }),
  };
  const { appName } = mail;
  const number = challenge.mails.length;
  const context = { ...fields, email, appName, otp, expiresInSeconds: otpTtlSeconds };
  const withCode = mail.render
    ? requireRendered(await mail.render(context))
    : renderBuiltIn(context, number, mail);
  const rendered = notice
    ? await renderNotice({ ...fields, email, appName, notice }, number, mail)
    : withCode;
  const { subject, text, html } = rendered;
  // A notice comes from the same sender as a code would, unless it names its own.
  const replyTo = rendered.replyTo ?? withCode.replyTo ?? mail.replyTo;

  return {
    to: email,
    from: rendered.from ?? withCode.from ?? from,
    ...(replyTo && { replyTo }),
    subject: oneLine(subject),
    text,
    html,
    headers: { ...NO_AUTO_REPLIES, ...mail.headers, [ID_HEADER]: fields.id },
    otp: notice ? '' : otp,
    ...(notice && { notice }),
    ...fields,
  };
}

// Never throws: a failure that only notices can have would reveal whether the account exists.
async function renderNotice(
  context: NoticeContext,
  number: number,
  mail: MailSettings,
): Promise<RenderedMail> {
  try {
    if (mail.renderNotice) return requireRendered(await mail.renderNotice(context));
  } catch (error) {
    logger.error(
      `mail.renderNotice failed, so the built-in notice is sent: ${describeError(error)}`,
    );
  }
  return renderBuiltIn(context, number, mail);
}

// Nodemailer would take an object in place of a body as a file or URL to read.
function requireRendered(rendered: unknown): RenderedMail {
  const { subject, text, html, from, replyTo } = Object(rendered) as Record<string, unknown>;
  if (
    typeof subject === 'string' &&
    typeof text === 'string' &&
    (html === undefined || typeof html === 'string')
  ) {
    return {
      subject,
      text,
      html,
      from: validAddress('from', from),
      replyTo: validAddress('replyTo', replyTo),
    };
  }
  throw new Error('it must return { subject, text, html? } as strings');
}

function validAddress(name: 'from' | 'replyTo', value: unknown): string | undefined {
  if (!value) return undefined;
  if (isAddressHeader(name, value)) return value;
  logger.warn(
    `A mail template returned an invalid "${name}", so mail.${name} is used. Return a string on one line, such as 'Acme <hello@acme.example>'.`,
  );
  return undefined;
}
