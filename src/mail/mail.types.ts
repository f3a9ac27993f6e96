/** What `mail.render` gets. The token is never part of it. */
export interface MailContext {
  /** The code. */
  otp: string;
  /** The normalised address. */
  email: string;
  /** What the address is being verified for. */
  purpose: string;
  /** The language tag that the person asked for, such as `pt-BR`, or else `mail.defaultLocale`. */
  locale: string;
  /** The letters that the client shows beside its code field. */
  reference: string;
  /** `mail.appName`, not escaped. */
  appName: string | undefined;
  /** The life of the code. */
  expiresInSeconds: number;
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
export interface VerificationMail extends RenderedMail {
  /** Exactly one bare address. */
  to: string;
  /** `mail.from`, or else the sender of the host's mailer. */
  from: string | undefined;
  /** Headers to add to the mail. */
  headers: Record<string, string>;
  /** The code, for services that keep the template on their side. */
  otp: string;
  /** What the address is being verified for. */
  purpose: string;
  /** The language of the mail. */
  locale: string;
}

/** Hands one mail over. `signal` aborts when the try times out or the app closes. */
export type SendMail = (
  mail: VerificationMail,
  options: { readonly signal: AbortSignal },
) => Promise<unknown>;
