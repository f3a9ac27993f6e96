import type { HostContext, Notice } from '../protocol/challenge.types';
import type { Notification } from '../rules/notification';

/** The fields that every email has. */
export interface MailFields {
  /** Identifies the email across its send attempts. Not a secret. Pass it to `reportBounce`. */
  id: string;
  /** What the address is being verified for, or a notification's type. */
  purpose: string;
  /** A language tag, such as `pt-BR`: one of `mail.locales`, if you list them. */
  locale: string;
  /** The letters that the client shows beside its code field. */
  reference: string;
  /** The user that the challenge was opened for, if any. */
  userId?: string;
  /** The `context` that the challenge was opened with, if any. */
  context?: HostContext;
}

/** What every template gets. */
export interface TemplateFields extends MailFields {
  /** The normalised address. */
  email: string;
  /** `mail.appName`, not escaped. */
  appName: string | undefined;
}

/** What `mail.render` gets. The token is never part of it. */
export interface MailContext extends TemplateFields {
  /** The code. */
  otp: string;
  /** The code's lifetime. */
  expiresInSeconds: number;
  /** With `mail.link`: the page's URL, with the code in its fragment. Not escaped. */
  link?: string;
}

/** What `mail.renderNotice` gets. */
export interface NoticeContext extends TemplateFields {
  /** What to tell the owner. */
  notice: Notice;
}

/** What `mail.renderNotification` gets. */
export interface NotificationContext extends TemplateFields {
  /** What to say. Nothing in it is escaped. */
  notification: Notification;
}

/** What `link` and `describeAction` get. */
export type PurposeFields = Pick<MailFields, 'purpose' | 'locale' | 'context'>;

/** Picks the page that an email links to. Return undefined for an email without a link. */
export type ChooseLink = (
  fields: PurposeFields,
) => string | undefined | Promise<string | undefined>;

/** One of the app's templates. Return undefined for the built-in email. */
export type Template<Context> = (
  context: Context,
) => RenderedMail | undefined | Promise<RenderedMail | undefined>;

/** What `mail.render` returns. */
export interface RenderedMail {
  /** Line breaks in it become spaces. */
  subject: string;
  /** The plain text part. */
  text: string;
  /** The HTML part, sent as it is: escape what you put in. */
  html?: string;
  /** Replaces `mail.from` for this email. */
  from?: string;
  /** Replaces `mail.replyTo` for this email. */
  replyTo?: string;
}

/** What `mail.send` gets. It holds the code, so never log or store it. */
export interface VerificationMail extends Omit<RenderedMail, 'from'>, MailFields {
  /** Exactly one bare address. */
  to: string;
  /** The template's `from`, or `mail.from`, or else your mailer's default sender. */
  from: string | undefined;
  /** Headers to add to the email. */
  headers: Record<string, string>;
  /** The code, for services that keep the template on their side. Empty in a notice and in a notification. */
  otp: string;
  /** With `mail.link`: the page's URL, with the code in its fragment. A notice has none. */
  link?: string;
  /** Set when the email is a notice, and has no code. */
  notice?: Notice;
  /** Set when the code approves an action: the text of `describeAction`, not escaped. The email must show it. */
  action?: string;
  /** Set when the email is from `service.notify`, and has no code. */
  notification?: Notification;
}

/**
 * Sends one email. It has failed if it rejects, or resolves with `{ error }` or with a `Response` that
 * is not ok. `signal` aborts when the send attempt times out or the app closes.
 */
export type SendMail = (
  mail: VerificationMail,
  options: { readonly signal: AbortSignal },
) => Promise<unknown>;

/** Your branding on the built-in email. */
export interface MailBrand {
  /** A hex colour, such as `#0a7d55`, for the stripe at the top. */
  color?: string;
  /** The `https://` URL of an image, shown 40 pixels high. */
  logoUrl?: string;
  /** Plain text under the email, such as your postal address. */
  footer?: string;
}
