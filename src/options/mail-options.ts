import { builtInLanguage, canonicalTag, WORDINGS } from '../mail/languages';
import { OptionError } from './option-error';
import type { MailOptions } from './options.types';
import { callback, flag, group, isObject, option } from './readers';

export type MailSettings = MailOptions &
  Required<Pick<MailOptions, 'defaultLocale' | 'codeInSubject'>>;

const readGroup = group<MailSettings>({
  from: option<string, undefined>(
    undefined,
    'a sender address on one line',
    "'Acme <no-reply@acme.example>'",
    (value) => typeof value === 'string' && value.includes('@') && !/\p{Cc}/u.test(value),
  ),
  appName: option<string, undefined>(
    undefined,
    'a string',
    "'Acme'",
    (value) => typeof value === 'string',
  ),
  transport: option<string | object, undefined>(
    undefined,
    'an smtp:// or smtps:// URL, or nodemailer transport options',
    "'smtps://user:password@smtp.acme.example'",
    (value) =>
      typeof value === 'string'
        ? /^smtps?:\/\/./i.test(value) && URL.canParse(value)
        : isObject(value) && ('send' in value || Object.keys(value).length > 0),
  ),
  send: callback('async (mail) => { ... }'),
  render: callback('(context) => ({ subject, text, html })'),
  defaultLocale: option<string>(
    'en',
    'a language tag',
    "'de'",
    (value) => typeof value === 'string' && canonicalTag(value) !== undefined,
  ),
  codeInSubject: flag(false),
});

export function readMail(value: unknown, name: string): MailSettings {
  const mail = readGroup(value, name);
  if (mail.send && mail.transport) {
    throw new OptionError('mail.send', 'cannot stand beside mail.transport', 'Remove one of them');
  }
  const defaultLocale = canonicalTag(mail.defaultLocale) ?? mail.defaultLocale;
  if (!mail.render && !builtInLanguage(defaultLocale)) {
    throw new OptionError(
      'mail.defaultLocale',
      'is a language that the built-in mail lacks',
      `Use one of ${Object.keys(WORDINGS).join(', ')}, or write your own mail with mail.render`,
    );
  }
  return { ...mail, defaultLocale };
}
