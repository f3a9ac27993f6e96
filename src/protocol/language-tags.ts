// The email and the browser's element both choose a language, so this file needs nothing of Node.

const MAX_TAG_LENGTH = 35;
const RIGHT_TO_LEFT = /^(Arab|Hebr|Thaa|Syrc|Nkoo|Adlm|Rohg)$/;
// Tags that `Intl` refuses (the first two are .NET's), or does not map to the language that their readers use.
const ALIASES: [RegExp, string][] = [
  [/^zh-chs$/i, 'zh-Hans'],
  [/^zh-cht$/i, 'zh-Hant'],
  [/^(zh-)?yue(?=-|$)/i, 'zh-Hant'],
  [/^n[on](?=-|$)/i, 'nb'],
];

/** A language tag in its standard spelling, unless the text is not one. */
export function canonicalTag(text: string): string | undefined {
  try {
    const [tag] = Intl.getCanonicalLocales(text.trim().replaceAll('_', '-'));
    return tag && tag.length <= MAX_TAG_LENGTH ? tag : undefined;
  } catch {
    return undefined;
  }
}

/** The one of `offered` that best serves a reader of `wanted`: the same language and script, then the region. */
export function matchTag(wanted: string, offered: readonly string[]): string | undefined {
  if (offered.includes(wanted)) return wanted;
  const reader = parse(wanted);
  if (!reader) return undefined;
  const readable = offered.filter((tag) => parse(tag, reader.language)?.script === reader.script);
  const withRegion = (region: string | undefined): string | undefined =>
    readable.find((tag) => parse(tag)?.region === region);
  // Outside Brazil, Portuguese follows Portugal.
  const nearest =
    reader.language === 'pt' && reader.region && reader.region !== 'BR' ? 'PT' : undefined;
  return withRegion(reader.region) ?? withRegion(nearest) ?? withRegion(undefined) ?? readable[0];
}

/** Whether `general` names the language and script of `tag`, and no other region. */
export function covers(general: string, tag: string): boolean {
  const [wide, narrow] = [parse(general), parse(tag)];
  if (!wide || !narrow || wide.language !== narrow.language || wide.script !== narrow.script) {
    return false;
  }
  return wide.region === undefined || wide.region === narrow.region;
}

export function isRightToLeft(tag: string): boolean {
  return RIGHT_TO_LEFT.test(parse(tag)?.script ?? '');
}

/** With `only`, a tag of another language gives undefined, which skips the slow look-up of its script. */
function parse(
  text: string,
  only?: string,
): { language: string; script?: string; region?: string } | undefined {
  const spelt = text.trim().replaceAll('_', '-');
  const tag = canonicalTag(ALIASES.reduce((name, [old, now]) => name.replace(old, now), spelt));
  if (!tag || /^und\b/.test(tag) || (only && tag.split('-', 1)[0] !== only)) return undefined;
  const locale = new Intl.Locale(tag);
  return { language: locale.language, script: locale.maximize().script, region: locale.region };
}
