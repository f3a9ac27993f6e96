import { describeError, logger, oneLine } from '../common/logger';
import { renderBuiltIn } from '../mail/default-template';
import { isLinkUrl, LINK_RULE, linkWithCode } from '../mail/link';
import type {
  MailContext,
  MailFields,
  NoticeContext,
  RenderedMail,
  VerificationMail,
} from '../mail/mail.types';
import { ID_HEADER, type MailSettings } from '../options/mail-options';
import type { Settings } from '../options/settings';
import type { Purposes } from '../purposes/purposes';
import type { OutgoingMail } from '../rules/challenge-state';
import { mailIdOf } from '../rules/handle';
import { isAddressHeader } from './transports/sender-address';

// An out-of-office reply would quote the code to whoever reads the sender's inbox.
const NO_AUTO_REPLIES = { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' };

/**
 * Renders an email with the app's template or the built-in one. If the link or `mail.render` fails, a
 * decoy fails too. Otherwise an attacker could spot decoys by asking for a language that breaks one.
 */
export async function composeMail(
  { challenge, otp }: OutgoingMail,
  from: string | undefined,
  purposes: Purposes,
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
  const about = { ...fields, email, appName: mail.appName };
  const number = challenge.mails.length;
  const link = await linkFor(fields, otp, purposes).catch(
    failureOf(purposes.linkName(purpose), otp),
  );
  const context = { ...about, otp, expiresInSeconds: otpTtlSeconds, ...(link && { link }) };
  const withCode = await renderCode(context, number, mail).catch(failureOf('mail.render', otp));
  const rendered = notice ? await renderNotice({ ...about, notice }, number, mail) : withCode;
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
    ...(notice ? { notice } : link && { link }),
    ...fields,
  };
}

async function linkFor(
  fields: MailFields,
  otp: string,
  purposes: Purposes,
): Promise<string | undefined> {
  const url = await purposes.link(fields);
  if (url === undefined || url === null) return undefined;
  if (!isLinkUrl(url)) throw new Error(`it must return ${LINK_RULE}, or undefined`);
  return linkWithCode(url, fields.reference, otp);
}

async function renderCode(
  context: MailContext,
  number: number,
  mail: MailSettings,
): Promise<RenderedMail> {
  return mail.render
    ? requireRendered(await mail.render(context))
    : renderBuiltIn(context, number, mail);
}

function failureOf(option: string, otp: string): (error: unknown) => never {
  return (error) => {
    throw new Error(`${option} failed: ${describeError(error, otp)}`);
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
  const htmlIsValid = html === undefined || typeof html === 'string';
  if (typeof subject !== 'string' || typeof text !== 'string' || !htmlIsValid) {
    throw new Error('it must return { subject, text, html? } as strings');
  }
  const senders = { from: validAddress('from', from), replyTo: validAddress('replyTo', replyTo) };
  return { subject, text, html, ...senders };
}

function validAddress(name: 'from' | 'replyTo', value: unknown): string | undefined {
  if (!value) return undefined;
  if (isAddressHeader(name, value)) return value;
  logger.warn(
    `A mail template returned an invalid "${name}", so mail.${name} is used. Return a string on one line, such as 'Acme <hello@acme.example>'.`,
  );
  return undefined;
}
