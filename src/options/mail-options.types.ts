import type {
  ChooseLink,
  MailBrand,
  MailContext,
  NoticeContext,
  NotificationContext,
  SendMail,
  Template,
} from '../mail/mail.types';
import type { LinesByPurpose } from '../mail/wording';

/** With neither `transport` nor `send`, your app's `MailerService` sends. */
export interface MailOptions {
  /** The sender, such as `Acme <no-reply@acme.example>`. @default your mailer's default sender */
  from?: string;
  /** Where replies go. */
  replyTo?: string;
  /** Headers to add to every email. */
  headers?: Readonly<Record<string, string>>;
  /** The product's name in the email. */
  appName?: string;
  /**
   * An SMTP URL, nodemailer transport options, or your own transporter. For development, `'console'`
   * logs each email and sends nothing.
   */
  transport?: string | object;
  /** Sends through an HTTP mail API or a queue. Throw `PermanentMailError` to end the retries. */
  send?: SendMail;
  /**
   * The URL of the page that has the element, or a function that picks one. The email then links to it,
   * with the code in the fragment. `https:` only, or `http:` on a loopback host.
   */
  link?: string | ChooseLink;
  /** Replaces the built-in email, unless it returns undefined. It does not run for an action. If it throws, that email fails. */
  render?: Template<MailContext>;
  /** Replaces the built-in notices. If it throws or returns undefined, the built-in one is sent. */
  renderNotice?: Template<NoticeContext>;
  /** Replaces the emails of `service.notify`. If it throws or returns undefined, the built-in one is sent. */
  renderNotification?: Template<NotificationContext>;
  /** Your colour, logo and footer on the built-in email. */
  brand?: MailBrand;
  /** Lines of the built-in email, by language and then by purpose or `'*'`. A new tag adds a language. */
  wording?: Readonly<Record<string, LinesByPurpose>>;
  /** The languages to offer. `render` then gets no other. @default all built-in languages, and those of `wording` */
  locales?: readonly string[];
  /** The language when the client names none that we have. @default 'en' */
  defaultLocale?: string;
  /** Whether the built-in subject shows the code, also on lock screens and in relay logs. @default false */
  codeInSubject?: boolean;
}
