// Creating a format costs far more than using it. The cache holds at most three units for each language.
const formats = new Map<string, Intl.NumberFormat>();

/** A duration in words, such as "10 minutes". It never promises more time than there is. */
export function formatDuration(seconds: number, language: string): string {
  const [unit, count] = inLargestUnit(seconds);
  const key = `${language} ${unit}`;
  const format =
    formats.get(key) ??
    new Intl.NumberFormat(language, { style: 'unit', unit, unitDisplay: 'long' });
  formats.set(key, format);
  // `Intl` puts a space before the unit, where running Japanese and Chinese text has none.
  return /^(ja|zh)\b/.test(language)
    ? format.format(count).replace(/\s/g, '')
    : format.format(count);
}

function inLargestUnit(seconds: number): [unit: string, count: number] {
  if (seconds % 3600 === 0) return ['hour', seconds / 3600];
  if (seconds % 60 === 0 || seconds > 120) return ['minute', Math.floor(seconds / 60)];
  return ['second', seconds];
}
