import type { HostContext, Notice } from '../protocol/challenge.types';

/** What is known of every mail. */
export interface MailFields {
  /** Names this one mail, through all its tries. No secret. Give it to `reportBounce`. */
  id: string;
  /** What the address is being verified for. */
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

interface TemplateFields extends MailFields {
  /** The normalised address. */
  email: string;
  /** `mail.appName`, not escaped. */
  appName: string | undefined;
}

/** What `mail.render` gets. The token is never part of it. */
export interface MailContext extends TemplateFields {
  /** The code. */
  otp: string;
  /** The life of the code. */
  expiresInSeconds: number;
}

/** What `mail.renderNotice` gets. */
export interface NoticeContext extends TemplateFields {
  /** What to tell the owner. */
  notice: Notice;
}

/** What `mail.render` returns. */
export interface RenderedMail {
  /** Line breaks in it become spaces. */
  subject: string;
  /** The plain text part. */
  text: string;
  /** The HTML part, sent as it is: escape what you put in. */
  html?: string;
}

/** What `mail.send` gets. It holds the code, so never log or store it. */
export interface VerificationMail extends RenderedMail, MailFields {
  /** Exactly one bare address. */
  to: string;
  /** `mail.from`, or else the sender of the host's mailer. */
  from: string | undefined;
  /** `mail.replyTo`. */
  replyTo?: string;
  /** Headers to add to the mail. */
  headers: Record<string, string>;
  /** The code, for services that keep the template on their side. Empty in a notice. */
  otp: string;
  /** Set when the mail is a notice, and has no code. */
  notice?: Notice;
}

/**
 * Hands one mail over. It has failed if it rejects, or resolves with `{ error }`. `signal` aborts when
 * the try times out or the app closes.
 */
export type SendMail = (
  mail: VerificationMail,
  options: { readonly signal: AbortSignal },
) => Promise<unknown>;

/** The host's marks on the built-in mail. */
export interface MailBrand {
  /** A hex colour, such as `#0a7d55`, for the stripe at the top. */
  color?: string;
  /** The `https://` URL of an image, shown 40 pixels high. */
  logoUrl?: string;
  /** Plain text under the mail, such as your postal address. */
  footer?: string;
}
