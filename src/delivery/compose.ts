import { describeError, oneLine } from '../common/logger';
import { renderBuiltIn } from '../mail/default-template';
import { isLinkUrl, LINK_RULE, linkWithCode } from '../mail/link';
import type {
  MailContext,
  MailFields,
  NotificationContext,
  RenderedMail,
  TemplateFields,
  VerificationMail,
} from '../mail/mail.types';
import { renderBuiltInNotification } from '../mail/notification-template';
import { ID_HEADER, type MailSettings } from '../options/mail-options';
import type { Settings } from '../options/settings';
import type { Purposes } from '../purposes/purposes';
import { isForAction, type OutgoingMail } from '../rules/challenge-state';
import { mailIdOf } from '../rules/handle';
import { notificationIn } from '../rules/notification';
import { runTemplate, tryTemplate } from './templates';

/** An email as it was rendered, with the fields that say what kind it is. */
type Content = RenderedMail &
  Pick<VerificationMail, 'otp' | 'link' | 'action' | 'notice' | 'notification'>;

// An out-of-office reply would quote the code to whoever reads the sender's inbox.
const NO_AUTO_REPLIES = { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' };

/** Renders an email with the app's template or the built-in one, and adds its addresses and headers. */
export async function composeMail(
  outgoing: OutgoingMail,
  defaultFrom: string | undefined,
  purposes: Purposes,
  settings: Settings,
): Promise<VerificationMail> {
  const { challenge } = outgoing;
  const { mail, keyring } = settings;
  const { email, purpose, reference, userId } = challenge;
  const stored = notificationIn(challenge);
  const { context } = stored ?? challenge;
  const fields: MailFields = {
    id: mailIdOf(challenge, keyring),
    purpose,
    locale: mail.languages.offered(challenge.locale),
    reference,
    ...(userId !== null && { userId }),
    ...(context !== null && { context }),
  };
  const about = { ...fields, email, appName: mail.appName };
  const {
    from = defaultFrom,
    replyTo = mail.replyTo,
    subject,
    text,
    html,
    ...content
  } = stored
    ? await renderNotification({ ...about, notification: stored.notification }, mail)
    : await renderForChallenge(outgoing, about, purposes, settings);

  return {
    to: email,
    from,
    ...(replyTo && { replyTo }),
    subject: oneLine(subject),
    text,
    html,
    headers: { ...NO_AUTO_REPLIES, ...mail.headers, [ID_HEADER]: fields.id },
    ...content,
    ...fields,
  };
}

async function renderNotification(
  context: NotificationContext,
  mail: MailSettings,
): Promise<Content> {
  const rendered =
    (await tryTemplate('mail.renderNotification', mail.renderNotification, context)) ??
    renderBuiltInNotification(context, mail);
  return { ...rendered, otp: '', notification: context.notification };
}

/**
 * A decoy's code is rendered too, and fails when a real one would. Otherwise an attacker could spot
 * decoys by asking for a language that breaks the link or `mail.render`.
 */
async function renderForChallenge(
  { challenge, otp }: OutgoingMail,
  about: TemplateFields,
  purposes: Purposes,
  { mail, lifetimesOf }: Settings,
): Promise<Content> {
  const { notice, mails } = challenge;
  const context = { ...about, otp, expiresInSeconds: lifetimesOf(challenge).otpTtlSeconds };
  const withCode = isForAction(challenge)
    ? renderAction(context, mails.length, purposes, mail)
    : await renderCode(context, mails.length, purposes, mail);
  if (!notice) return withCode;

  // This must not throw: a failure that only notices can have would reveal whether the account exists.
  const rendered =
    (await tryTemplate('mail.renderNotice', mail.renderNotice, { ...about, notice })) ??
    renderBuiltIn({ ...about, notice }, mails.length, mail);
  // A notice comes from the same sender as a code would, unless it names its own.
  const { from = withCode.from, replyTo = withCode.replyTo } = rendered;
  return { ...rendered, from, replyTo, otp: '', notice };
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
): Promise<Content> {
  const { purpose, otp } = withoutLink;
  const link = await linkFor(withoutLink, purposes).catch((error: unknown) => {
    throw failureOf(purposes.linkName(purpose), error, otp);
  });
  const context = { ...withoutLink, ...(link && { link }) };
  const rendered = await runTemplate(mail.render, context).catch((error: unknown) => {
    throw failureOf('mail.render', error, otp);
  });
  return { ...(rendered ?? renderBuiltIn(context, number, mail)), otp, ...(link && { link }) };
}

// Always the built-in email, with no link: a template that was written for codes would hide the action.
function renderAction(
  context: MailContext,
  number: number,
  purposes: Purposes,
  mail: MailSettings,
): Content {
  try {
    const action = purposes.describeAction(context);
    return { ...renderBuiltIn({ ...context, action }, number, mail), otp: context.otp, action };
  } catch (error) {
    throw failureOf('describeAction', error, context.otp);
  }
}

function failureOf(name: string, error: unknown, otp: string): Error {
  return new Error(`${name} failed: ${describeError(error, otp)}`);
}
