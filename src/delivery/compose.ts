import { describeError, logger, oneLine } from '../common/logger';
import { renderBuiltIn } from '../mail/default-template';
import { isLinkUrl, LINK_RULE, linkWithCode } from '../mail/link';
import type {
  MailContext,
  MailFields,
  NoticeContext,
  RenderedMail,
  Template,
  VerificationMail,
} from '../mail/mail.types';
import { ID_HEADER, type MailSettings } from '../options/mail-options';
import type { Settings } from '../options/settings';
import type { Purposes } from '../purposes/purposes';
import { isForAction, type OutgoingMail } from '../rules/challenge-state';
import { mailIdOf } from '../rules/handle';
import { isAddressHeader } from './transports/sender-address';

type CodeMail = RenderedMail & Pick<VerificationMail, 'link' | 'action'>;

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
  { mail, lifetimesOf, keyring }: Settings,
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
  const context = { ...about, otp, expiresInSeconds: lifetimesOf(challenge).otpTtlSeconds };
  const withCode = isForAction(challenge)
    ? renderAction(context, number, purposes, mail)
    : await renderCode(context, number, purposes, mail);
  const { link, action } = withCode;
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
    ...(notice ? { notice } : { ...(link && { link }), ...(action && { action }) }),
    ...fields,
  };
}

async function linkFor(context: MailContext, purposes: Purposes): Promise<string | undefined> {
  const url = await purposes.link(context);
  if (url === undefined || url === null) return undefined;
  if (!isLinkUrl(url)) throw new Error(`it must return ${LINK_RULE}, or undefined`);
  return linkWithCode(url, context.reference, context.otp);
}

async function renderCode(
  withoutLink: MailContext,
  number: number,
  purposes: Purposes,
  mail: MailSettings,
): Promise<CodeMail> {
  const { purpose, otp } = withoutLink;
  const link = await linkFor(withoutLink, purposes).catch((error: unknown) => {
    throw failureOf(purposes.linkName(purpose), error, otp);
  });
  const context = { ...withoutLink, ...(link && { link }) };
  const rendered = await runTemplate(mail.render, context).catch((error: unknown) => {
    throw failureOf('mail.render', error, otp);
  });
  return { ...(rendered ?? renderBuiltIn(context, number, mail)), link };
}

// Always the built-in email, with no link: a template that was written for codes would hide the action.
function renderAction(
  context: MailContext,
  number: number,
  purposes: Purposes,
  mail: MailSettings,
): CodeMail {
  try {
    const action = purposes.describeAction(context);
    return { ...renderBuiltIn({ ...context, action }, number, mail), action };
  } catch (error) {
    throw failureOf('describeAction', error, context.otp);
  }
}

function failureOf(name: string, error: unknown, otp: string): Error {
  return new Error(`${name} failed: ${describeError(error, otp)}`);
}

// Never throws: a failure that only notices can have would reveal whether the account exists.
async function renderNotice(
  context: NoticeContext,
  number: number,
  mail: MailSettings,
): Promise<RenderedMail> {
  const rendered = await runTemplate(mail.renderNotice, context).catch((error: unknown) => {
    logger.error(
      `mail.renderNotice failed, so the built-in notice is sent: ${describeError(error)}`,
    );
  });
  return rendered ?? renderBuiltIn(context, number, mail);
}

/** Undefined where the app has no template, or its template leaves this email to the built-in one. */
async function runTemplate<Context>(
  template: Template<Context> | undefined,
  context: Context,
): Promise<RenderedMail | undefined> {
  const rendered: unknown = await template?.(context);
  return rendered === undefined ? undefined : requireRendered(rendered);
}

// Nodemailer would take an object in place of a body as a file or URL to read.
function requireRendered(rendered: unknown): RenderedMail {
  const { subject, text, html, from, replyTo } = Object(rendered) as Record<string, unknown>;
  const htmlIsValid = html === undefined || typeof html === 'string';
  if (typeof subject !== 'string' || typeof text !== 'string' || !htmlIsValid) {
    throw new Error('it must return { subject, text, html? } as strings, or undefined');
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
