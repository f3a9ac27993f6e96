import { canonicalTag, covers, isRightToLeft, matchTag } from '../protocol/language-tags';
import { WORDINGS } from './locales';
import { en } from './locales/en';
import type { LinesByPurpose, MailLines } from './wording';

const MAX_PREFERENCES = 16;
const MAX_REMEMBERED = 500;
const BUILT_IN = Object.keys(WORDINGS);

/** What the host has said of languages. */
export interface LanguageChoices {
  /** By canonical tag. */
  wording: Readonly<Record<string, LinesByPurpose>>;
  locales: readonly string[] | undefined;
  defaultLocale: string;
  /** The host renders its own mail, and so may know any language. */
  hasTemplate: boolean;
  hasAppName: boolean;
}

/** The words of one mail. */
export interface Words {
  language: string;
  rightToLeft: boolean;
  lines: MailLines;
}

/** Picks a mail's language, and gives its lines with the host's own laid over the built-in ones. */
export class Languages {
  /** The languages that have words. */
  readonly known: readonly string[];
  // Matching tags costs more than all the rest of a mail, and few distinct ones ever come.
  private readonly chosen = new Map<string, string>();
  private readonly words = new Map<string, Words>();

  constructor(private readonly choices: LanguageChoices) {
    this.known = [...new Set([...BUILT_IN, ...Object.keys(choices.wording)])];
  }

  /** Reads one tag or an `Accept-Language` list. */
  choose(preferences: string = ''): string {
    return remembered(this.chosen, preferences, () => {
      const { locales, hasTemplate, defaultLocale } = this.choices;
      for (const tag of byQuality(preferences)) {
        const locale =
          hasTemplate && !locales ? canonicalTag(tag) : matchTag(tag, locales ?? this.known);
        if (locale) return locale;
      }
      return defaultLocale;
    });
  }

  /** A stored locale as one of `mail.locales`, which may have changed since it was chosen. */
  offered(locale: string): string {
    const { locales, defaultLocale } = this.choices;
    return locales ? (matchTag(locale, locales) ?? defaultLocale) : locale;
  }

  wordsFor(locale: string, purpose: string): Words {
    return remembered(this.words, `${locale} ${purpose}`, () => {
      const { wording, defaultLocale, hasAppName } = this.choices;
      const language = matchTag(locale, this.known) ?? matchTag(defaultLocale, this.known) ?? 'en';
      const builtIn = WORDINGS[matchTag(language, BUILT_IN) ?? 'en'] ?? en;
      const lines = Object.entries(linesOf(builtIn, purpose)).map(([name, line]) => [
        name,
        line.replace(/\[(.*?)\]/g, hasAppName ? '$1' : ''),
      ]);
      // The shorter tag is the more general, and so goes under the longer.
      const overrides = Object.entries(wording)
        .filter(([tag]) => covers(tag, language))
        .toSorted(([a], [b]) => a.length - b.length)
        .map(([, byPurpose]) => linesOf(byPurpose, purpose));
      return {
        language,
        rightToLeft: isRightToLeft(language),
        lines: Object.assign(Object.fromEntries(lines), ...overrides) as MailLines,
      };
    });
  }
}

function linesOf(byPurpose: LinesByPurpose, purpose: string): Partial<MailLines> {
  return { ...byPurpose['*'], ...byPurpose[purpose] };
}

function remembered<Value>(memory: Map<string, Value>, key: string, make: () => Value): Value {
  const value = memory.get(key) ?? make();
  if (memory.size >= MAX_REMEMBERED) memory.clear();
  memory.set(key, value);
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
