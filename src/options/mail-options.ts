import type { LanguageChoices, Languages } from '../mail/languages';
import { isLinkUrl, LINK_RULE } from '../mail/link';
import type { MailBrand } from '../mail/mail.types';
import type { MailOptions } from './mail-options.types';
import { OptionError } from './option-error';
import {
  callback,
  flag,
  group,
  isFunction,
  isObject,
  listOf,
  matches,
  optional,
  text,
  type Reader,
} from './readers';
import { isTag, readWording, resolveLanguages } from './wording-options';

/** The header that carries an email's `id`. */
export const ID_HEADER = 'X-Email-Verification-Id';

const HEADER_NAME = /^[\x21-\x39\x3B-\x7E]{1,76}$/;
// These would change who gets the code, or how the email is read.
const RESERVED_HEADER = new RegExp(
  `^(to|cc|bcc|from|reply-to|subject|mime-version|content-(type|transfer-encoding|disposition)|resent-.*|${ID_HEADER})$`,
  'i',
);

type CheckedOptions = MailOptions & Pick<LanguageChoices, 'wording'> & { codeInSubject: boolean };

export type MailSettings = CheckedOptions & { languages: Languages };

const readGroup = group<CheckedOptions>({
  from: address('a sender address', "'Acme <no-reply@acme.example>'"),
  replyTo: address('an address', "'help@acme.example'"),
  headers: readHeaders,
  appName: text("'Acme'"),
  transport: optional(
    "an smtp:// or smtps:// URL, 'console', nodemailer transport options, or a nodemailer transporter",
    "'smtps://user:password@smtp.acme.example'",
    (value) =>
      typeof value === 'string'
        ? value === 'console' || /^smtps?:\/\/./i.test(value)
        : isObject(value) &&
          ('send' in value || 'sendMail' in value || Object.keys(value).length > 0),
  ),
  send: callback('async (mail) => { ... }'),
  link: optional(
    `${LINK_RULE}, or a function that returns one`,
    "'https://acme.example/verify'",
    (value) => isFunction(value) || isLinkUrl(value),
  ),
  render: callback('(context) => ({ subject, text, html })'),
  renderNotice: callback('(context) => ({ subject, text, html })'),
  renderNotification: callback('(context) => ({ subject, text, html })'),
  brand: group<MailBrand>({
    color: optional('a hex colour', "'#0a7d55'", matches(/^#([\da-f]{3}){1,2}$/i)),
    logoUrl: optional('an https:// URL', "'https://acme.example/logo.png'", isHttpsUrl),
    footer: text("'Acme Ltd, 1 High Street'"),
  }),
  wording: readWording,
  locales: optional('a list of one or more language tags', "['en', 'de']", listOf(isTag)),
  defaultLocale: optional('a language tag', "'de'", isTag),
  codeInSubject: flag(false),
});

export function readMail(value: unknown, name: string): MailSettings {
  const mail = readGroup(value, name);
  if (mail.send && mail.transport) {
    throw new OptionError(
      'mail.send',
      'cannot be used together with mail.transport',
      'Remove one of them',
    );
  }
  return { ...mail, languages: resolveLanguages(mail) };
}

function address(kind: string, example: string): Reader<string | undefined> {
  const readLine = optional<string>(
    `${kind} on one line`,
    example,
    matches(/^[^@\p{Cc}]*@\P{Cc}*$/u),
  );
  // Docker's --env-file keeps the quotes around a value.
  return (value, name) => readLine(value, name)?.replace(/^\s*(["'])(.*)\1\s*$/, '$2');
}

function readHeaders(value: unknown = {}, name: string): Record<string, string> {
  const fix = "Write headers: { 'X-Campaign': 'verification' }";
  if (!isObject(value)) throw new OptionError(name, 'must be an object', fix);
  for (const [header, content] of Object.entries(value)) {
    if (!HEADER_NAME.test(header)) {
      throw new OptionError(name, 'has a name that no header can have', fix);
    }
    if (typeof content !== 'string' || /\p{Cc}/u.test(content)) {
      throw new OptionError(`${name}.${header}`, 'must be a string on one line', fix);
    }
    if (RESERVED_HEADER.test(header)) {
      throw new OptionError(
        `${name}.${header}`,
        'is a header that the module writes itself',
        'Remove it; there are mail.from and mail.replyTo',
      );
    }
  }
  return { ...value } as Record<string, string>;
}

function isHttpsUrl(value: unknown): boolean {
  return matches(/^https:\/\/[^\s\p{Cc}]+$/iu)(value) && URL.canParse(value);
}
