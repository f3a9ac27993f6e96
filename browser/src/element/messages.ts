import type { EmailVerificationClientError } from '../../../src/client/internal';
import { matchTag } from '../../../src/protocol/language-tags';
import { en, type AllMessages } from './locales/en';
import { LOADERS } from './locales/loaders';

/** A page's own words, which may also name other error codes. */
export type Overrides = Partial<AllMessages> & Partial<Record<string, string>>;

/** Errors that need no words of their own. */
const MESSAGE_ALIASES: Partial<Record<string, keyof AllMessages>> = {
  send_limit: 'rate_limited',
  store_unavailable: 'mail_unavailable',
  request_invalid: 'unexpected_response',
  purpose_unknown: 'unexpected_response',
  https_required: 'unexpected_response',
};

export interface Language {
  tag: string;
  messages: AllMessages;
}

export const ENGLISH: Language = { tag: 'en', messages: en };

/** English stands in for a language that we lack, or that does not load. */
export async function loadLanguage(wanted: string): Promise<Language> {
  const tag = matchTag(wanted, Object.keys(LOADERS)) ?? 'en';
  const loaded = await LOADERS[tag]?.().catch(() => undefined);
  return loaded ? { tag, messages: loaded.default } : ENGLISH;
}

/** A language with the page's own words in place of ours. */
export function withOverrides(
  { tag, messages }: Language,
  overrides: Overrides | undefined,
): Language {
  // A translation from before these errors had words of their own covers them with `token_invalid`.
  const own = {
    ...overrides,
    already_verified: overrides?.already_verified ?? overrides?.token_invalid,
    proof_invalid: overrides?.proof_invalid ?? overrides?.token_invalid,
  };
  const given = Object.entries(own).filter(([, text]) => text !== undefined);
  return { tag, messages: { ...messages, ...Object.fromEntries(given) } };
}

/** A message with its values filled in. The items at odd positions are the values. */
export type Phrase = readonly string[];

/** Fills each `{name}` in. */
export function fill(
  template: string,
  values: Record<string, string | number | undefined> = {},
): Phrase {
  return template
    .split(/\{(\w+)\}/)
    .map((part, index) => (index % 2 ? String(values[part] ?? `{${part}}`) : part));
}

export function messageFor(
  error: EmailVerificationClientError,
  messages: AllMessages & Overrides,
): string {
  const { errorCode, statusCode, details } = error;
  // The app's own guard has refused.
  if (errorCode === 'unexpected_response' && statusCode === 401) return messages.sign_in_required;
  if (details.superseded) return messages.superseded;
  const ofField =
    details.field && { email: messages.email_invalid, otp: messages.otp_malformed }[details.field];
  // What is left is the code of the host's own hook, whose message is written for people.
  return (
    messages[errorCode] ?? (ofField || messages[MESSAGE_ALIASES[errorCode] ?? '']) ?? error.message
  );
}

/** Whether the error is one that only the page's developer can fix. */
export function isSetupError({ errorCode, appMessage }: EmailVerificationClientError): boolean {
  return !appMessage && (MESSAGE_ALIASES[errorCode] ?? errorCode) === 'unexpected_response';
}

/** A wait in words, such as "in 5 minutes". It never names less time than is needed. */
export function formatWait(seconds: number, tag: string): string {
  const [unit, size] =
    seconds > 5400
      ? (['hour', 3600] as const)
      : seconds > 90
        ? (['minute', 60] as const)
        : (['second', 1] as const);
  return new Intl.RelativeTimeFormat(tag).format(Math.max(1, Math.ceil(seconds / size)), unit);
}

/** A countdown, such as "4:05" or "1:00:00". A long one is rounded, as in "24 hours" or "7 days". */
export function formatCountdown(seconds: number, tag: string): string {
  const hours = seconds / 3600;
  if (hours > 1.5) {
    const [unit, count] = hours > 48 ? ['day', hours / 24] : ['hour', hours];
    const format = new Intl.NumberFormat(tag, { style: 'unit', unit, unitDisplay: 'long' });
    return format.format(Math.round(count));
  }
  const parts = [Math.floor(hours), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts
    .slice(parts[0] ? 0 : 1)
    .map((part, index) => String(part).padStart(index ? 2 : 1, '0'))
    .join(':');
}
