import { Languages, type LanguageChoices } from '../mail/languages';
import { en } from '../mail/locales/en';
import type { LinesByPurpose } from '../mail/wording';
import { canonicalTag, matchTag } from '../protocol/language-tags';
import type { MailOptions } from './mail-options.types';
import { OptionError } from './option-error';
import { group, isObject, text } from './readers';

const readLines = group<Record<string, string | undefined>>(
  Object.fromEntries(Object.keys(en['*']).map((name) => [name, text("'Your code'")])),
);

export function isTag(value: unknown): value is string {
  return typeof value === 'string' && canonicalTag(value) !== undefined;
}

export function readWording(value: unknown = {}, name: string): LanguageChoices['wording'] {
  const readLanguage = ([tag, byPurpose]: [string, unknown]): [string, LinesByPurpose] => {
    const canonical = canonicalTag(tag);
    if (!canonical) throw badWording(name, 'must have language tags as its keys');
    const purposes = entriesOf(byPurpose, `${name}.${tag}`).map(([purpose, lines]) => {
      const read = Object.entries(readLines(lines, `${name}.${tag}.${purpose}`));
      return [purpose, Object.fromEntries(read.filter(([, line]) => line !== undefined))];
    });
    return [canonical, Object.fromEntries(purposes) as LinesByPurpose];
  };
  return Object.fromEntries(entriesOf(value, name).map(readLanguage));
}

/** Picks the default language, and checks that each offered language has a translation. */
export function resolveLanguages(given: MailOptions & Pick<LanguageChoices, 'wording'>): Languages {
  const { wording, locales } = given;
  const [hasTemplate, hasAppName] = [Boolean(given.render), Boolean(given.appName?.trim())];
  const wanted = canonicalTag(given.defaultLocale ?? '') ?? 'en';
  const listed = locales ? matchTag(wanted, locales) : wanted;
  const defaultLocale = listed ?? (given.defaultLocale === undefined ? locales?.[0] : undefined);
  if (!defaultLocale) {
    throw new OptionError(
      'mail.defaultLocale',
      'is not one of mail.locales',
      'Add it there, or leave it out',
    );
  }

  const languages = new Languages({ wording, locales, defaultLocale, hasTemplate, hasAppName });
  const isKnown = (tag: string): boolean => matchTag(tag, languages.known) !== undefined;
  if (!hasTemplate && !(locales ?? [defaultLocale]).every(isKnown)) {
    throw new OptionError(
      locales ? 'mail.locales' : 'mail.defaultLocale',
      'names a language that the built-in mail lacks',
      `Use one of ${languages.known.join(', ')}, add it with mail.wording, or write your own mail with mail.render`,
    );
  }
  return languages;
}

function entriesOf(value: unknown, name: string): [string, unknown][] {
  if (!isObject(value)) throw badWording(name, 'must be an object');
  return Object.entries(value);
}

function badWording(name: string, problem: string): OptionError {
  return new OptionError(name, problem, "Write wording: { en: { '*': { title: 'Your code' } } }");
}
