import { canonicalTag, covers, isRightToLeft, matchTag } from '../protocol/language-tags';
import { WORDINGS } from './locales';
import { en } from './locales/en';
import type { LinesByPurpose, MailLines } from './wording';

const MAX_PREFERENCES = 16;
const MAX_CACHED = 500;
const BUILT_IN = Object.keys(WORDINGS);

/** The options that decide an email's language. */
export interface LanguageChoices {
  /** By canonical tag. */
  wording: Readonly<Record<string, LinesByPurpose>>;
  locales: readonly string[] | undefined;
  defaultLocale: string;
  /** `mail.render` is set, and may support any language. */
  hasTemplate: boolean;
  hasAppName: boolean;
}

/** The lines of one email, in one language. */
export interface Translation {
  language: string;
  rightToLeft: boolean;
  lines: MailLines;
}

/** Picks an email's language, and merges `mail.wording` into the built-in lines. */
export class Languages {
  /** The built-in languages, and those that `mail.wording` adds. */
  readonly known: readonly string[];
  // Matching tags costs more than rendering the email, and few distinct tags occur.
  private readonly chosen = new Map<string, string>();
  private readonly translations = new Map<string, Translation>();

  constructor(private readonly choices: LanguageChoices) {
    this.known = [...new Set([...BUILT_IN, ...Object.keys(choices.wording)])];
  }

  /** Reads one tag or an `Accept-Language` list. */
  choose(preferences: string = ''): string {
    return cached(this.chosen, preferences, () => {
      const { locales, hasTemplate, defaultLocale } = this.choices;
      for (const tag of byQuality(preferences)) {
        const locale =
          hasTemplate && !locales ? canonicalTag(tag) : matchTag(tag, locales ?? this.known);
        if (locale) return locale;
      }
      return defaultLocale;
    });
  }

  /** As `choose`, for an email that no template renders: it skips languages that only `mail.render` has. */
  chooseKnown(preferences: string = ''): string {
    const { locales = this.known, defaultLocale } = this.choices;
    const translated = locales.filter((locale) => matchTag(locale, this.known));
    const matches = byQuality(preferences).map((tag) => matchTag(tag, translated));
    return matches.find(Boolean) ?? defaultLocale;
  }

  /** Maps a stored locale to one of `mail.locales`, which may have changed since it was stored. */
  offered(locale: string): string {
    const { locales, defaultLocale } = this.choices;
    return locales ? (matchTag(locale, locales) ?? defaultLocale) : locale;
  }

  /** Without a purpose, only the lines under `'*'` apply. */
  translationFor(locale: string, purpose: string = '*'): Translation {
    return cached(this.translations, `${locale} ${purpose}`, () => {
      const { wording, defaultLocale, hasAppName } = this.choices;
      const language = matchTag(locale, this.known) ?? matchTag(defaultLocale, this.known) ?? 'en';
      const builtIn = WORDINGS[matchTag(language, BUILT_IN) ?? 'en'] ?? en;
      const lines = Object.entries({
        ...builtIn['*'],
        ...(builtIn as LinesByPurpose)[purpose],
      }).map(([name, line]) => [name, line.replace(/\[(.*?)\]/g, hasAppName ? '$1' : '')]);
      // Shorter tags first, so that `pt-PT` overrides `pt`.
      const overrides = Object.entries(wording)
        .filter(([tag]) => covers(tag, language))
        .toSorted(([a], [b]) => a.length - b.length)
        .map(([, byPurpose]) => ({
          ...byPurpose['*'],
          ...withActionLines(byPurpose[purpose]),
        }));
      return {
        language,
        rightToLeft: isRightToLeft(language),
        lines: Object.assign(Object.fromEntries(lines), ...overrides) as MailLines,
      };
    });
  }
}

// Lines that the app wrote for one purpose also serve if that purpose is an action. Those under `'*'` do not.
function withActionLines(lines: Partial<MailLines> = {}): Partial<MailLines> {
  const { title, instruction, notYou } = lines;
  return {
    ...(title !== undefined && { actionTitle: title }),
    ...(instruction !== undefined && { actionInstruction: instruction }),
    ...(notYou !== undefined && { actionNotYou: notYou }),
    ...lines,
  };
}

function cached<Value>(cache: Map<string, Value>, key: string, make: () => Value): Value {
  const value = cache.get(key) ?? make();
  if (cache.size >= MAX_CACHED) cache.clear();
  cache.set(key, value);
  return value;
}

function byQuality(preferences: string): string[] {
  return preferences
    .split(',', MAX_PREFERENCES)
    .map((entry) => {
      const [tag = '', quality = '1'] = entry.split(/;\s*q=/i);
      return { tag: tag.trim(), quality: Number(quality) };
    })
    .filter(({ tag, quality }) => tag !== '' && quality > 0)
    .toSorted((a, b) => b.quality - a.quality)
    .map(({ tag }) => tag);
}
