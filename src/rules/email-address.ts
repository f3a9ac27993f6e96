import { domainToASCII } from 'node:url';
import { EmailVerificationException } from '../common/email-verification.exception';
import { isText, textProblem } from './text-field';

const MAX_LOCAL_BYTES = 64;
const MAX_ADDRESS_BYTES = 254;

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const PADDING = /^[\s\p{Default_Ignorable_Code_Point}]$/u;
const AT_SIGN = /[@\uFF20\uFE6B]/;
const SMART_APOSTROPHE = /[\u2018\u2019]/g;
const ATOM = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+$/u;
const LABEL = /^[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?$/;
// Relays may rewrite `user%host.tld`, `host.tld!user` and MIME encoded words into another address.
const REROUTED = /%.*\.|\..*!|=\?.+\?[bq]\?.*\?=/;

const FORBIDDEN: [RegExp, string][] = [
  [/\p{Cs}/u, 'contains a broken character'],
  [/[\p{Cc}\u2028\u2029]/u, 'contains a line break or a control character'],
  [/[<>]/, 'must stand alone, without a name or angle brackets'],
  [/"/, 'must not contain quotation marks'],
  [/[,;]/, 'contains a comma or a semicolon. Give one address, with dots in its domain'],
  // U+FEFF counts as white space in JavaScript, but is invisible and so is dropped later.
  [/[^\S\uFEFF]/, 'contains a space'],
];

/**
 * Turns an address as a person typed it into the one form that is mailed and verified: trimmed,
 * lower case, without invisible characters, with full-width forms folded and the domain in ASCII.
 * Tags (`+shop`) are kept. Use it on the addresses that you store and compare.
 *
 * @throws EmailVerificationException `email_invalid`, with the cause in its message.
 */
export function normalizeEmail(typed: string): string {
  if (!isText(typed)) throw invalid(textProblem(typed));
  const trimmed = trimPadding(typed);
  if (trimmed === '') throw invalid('is empty');
  for (const [pattern, problem] of FORBIDDEN) {
    if (pattern.test(trimmed)) throw invalid(problem);
  }

  const [local = '', domain, surplus] = trimmed.split(AT_SIGN);
  if (domain === undefined) throw invalid('has no @');
  if (surplus !== undefined) throw invalid('has more than one @');

  const address = `${normalizeLocalPart(local)}@${normalizeDomain(domain)}`;
  if (Buffer.byteLength(address) > MAX_ADDRESS_BYTES) {
    throw invalid(`is over ${MAX_ADDRESS_BYTES} bytes long`);
  }
  return address;
}

// A regular expression anchored at the end would take quadratic time.
function trimPadding(text: string): string {
  const characters = Array.from(text);
  const isContent = (character: string): boolean => !PADDING.test(character);
  const first = characters.findIndex(isContent);
  return first < 0 ? '' : characters.slice(first, characters.findLastIndex(isContent) + 1).join('');
}

function normalizeLocalPart(typed: string): string {
  const local = typed
    .replace(INVISIBLE, '')
    .replace(SMART_APOSTROPHE, "'")
    .normalize('NFKC')
    .toLowerCase()
    // Lower case letters have composed forms that their capitals lack.
    .normalize('NFKC');
  if (local === '') throw invalid('has nothing before the @');
  if (Buffer.byteLength(local) > MAX_LOCAL_BYTES) {
    throw invalid(`has over ${MAX_LOCAL_BYTES} bytes before the @`);
  }
  const atoms = local.split('.');
  if (atoms.includes('')) throw invalid('has a misplaced dot before the @');
  if (!atoms.every((atom) => ATOM.test(atom))) {
    throw invalid('has a character before the @ that addresses cannot have');
  }
  if (REROUTED.test(local)) throw invalid('has a routing or encoding instruction before the @');
  return local;
}

function normalizeDomain(typed: string): string {
  if (typed === '') throw invalid('has nothing after the @');
  // `domainToASCII` reads a URL's host: it would decode `%70` and stop at `/`, `?` or `#`.
  if (/[^a-zA-Z0-9.\u0080-\uFFFF-]/.test(typed)) {
    throw invalid('has a character after the @ that domains cannot have');
  }
  // Joiners are part of some Persian and Indic names, so they go only if they make the name invalid.
  const ascii = domainToASCII(typed) || domainToASCII(typed.replace(INVISIBLE, ''));
  const domain = ascii.replace(/\.$/, '');
  const labels = domain.split('.');
  if (!labels.every((label) => LABEL.test(label))) throw invalid('has no valid domain after the @');
  if (!/\.[a-z][a-z0-9-]+$/.test(domain)) throw invalid('has no top-level domain, such as .com');
  return domain;
}

function invalid(problem: string): EmailVerificationException {
  return new EmailVerificationException('email_invalid', {
    message: `The email address ${problem}.`,
  });
}
