import type { Language } from './languages';

// Making a format costs far more than using it. Eight languages and three units bound the cache.
const formats = new Map<string, Intl.NumberFormat>();

/** A duration in words, such as "10 minutes". It never promises more time than there is. */
export function formatDuration(seconds: number, language: Language): string {
  const [unit, count] = inLargestUnit(seconds);
  const key = `${language} ${unit}`;
  const format =
    formats.get(key) ??
    new Intl.NumberFormat(language, { style: 'unit', unit, unitDisplay: 'long' });
  formats.set(key, format);
  return format.format(count);
}

function inLargestUnit(seconds: number): [unit: string, count: number] {
  if (seconds % 3600 === 0) return ['hour', seconds / 3600];
  if (seconds % 60 === 0 || seconds > 120) return ['minute', Math.floor(seconds / 60)];
  return ['second', seconds];
}
