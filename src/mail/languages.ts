import { de } from './locales/de';
import { en } from './locales/en';
import { es } from './locales/es';
import { fr } from './locales/fr';
import { ja } from './locales/ja';
import { ko } from './locales/ko';
import { pt } from './locales/pt';
import { zh } from './locales/zh';

export const WORDINGS = { en, ko, ja, zh, es, pt, fr, de } as const;

export type Language = keyof typeof WORDINGS;

const MAX_TAG_LENGTH = 35;
const MAX_PREFERENCES = 16;

/** The language of the built-in mail that serves a tag such as `pt-BR`, if there is one. */
export function builtInLanguage(tag: string): Language | undefined {
  const language = tag.split('-', 1)[0] ?? '';
  return Object.hasOwn(WORDINGS, language) ? (language as Language) : undefined;
}

/** A language tag in its standard spelling, unless the text is not one. */
export function canonicalTag(text: string): string | undefined {
  try {
    const [tag] = Intl.getCanonicalLocales(text.trim().replaceAll('_', '-'));
    return tag && tag.length <= MAX_TAG_LENGTH ? tag : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Picks the mail's language from one tag or an `Accept-Language` list. A host's own template may
 * know any language, so it gets the first choice as it stands.
 */
export function chooseLocale(
  preferences: string | undefined,
  mail: { defaultLocale: string; render?: unknown },
): string {
  for (const preference of byQuality(preferences ?? '')) {
    const tag = canonicalTag(preference);
    const locale = tag && (mail.render ? tag : builtInLanguage(tag));
    if (locale) return locale;
  }
  return mail.defaultLocale;
}

function byQuality(preferences: string): string[] {
  return preferences
    .split(',', MAX_PREFERENCES)
    .map((entry) => {
      const [tag = '', quality = '1'] = entry.split(/;\s*q=/i);
      return { tag, quality: Number(quality) };
    })
    .filter(({ tag, quality }) => tag !== '' && quality > 0)
    .toSorted((a, b) => b.quality - a.quality)
    .map(({ tag }) => tag);
}
