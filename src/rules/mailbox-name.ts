const GMAIL_DOMAINS = new Set(['gmail.com', 'googlemail.com']);

/** Folds the spellings of a normalised address that reach one inbox. For limits only, never for mail. */
export function mailboxName(email: string): string {
  const at = email.lastIndexOf('@');
  const domain = email.slice(at + 1);
  const untagged = email.slice(0, at).replace(/(?<!^)\+.*/, '');
  return GMAIL_DOMAINS.has(domain)
    ? `${untagged.replaceAll('.', '')}@gmail.com`
    : `${untagged}@${domain}`;
}
