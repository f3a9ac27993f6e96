const GMAIL_DOMAINS = new Set(['gmail.com', 'googlemail.com']);

/** Gives `a.nn+x@googlemail.com` and `ann@gmail.com` one name. Use it for limits, never for sending. */
export function mailboxName(email: string): string {
  const at = email.lastIndexOf('@');
  const domain = email.slice(at + 1);
  const untagged = email.slice(0, at).replace(/(?<!^)\+.*/, '');
  return GMAIL_DOMAINS.has(domain)
    ? `${untagged.replaceAll('.', '')}@gmail.com`
    : `${untagged}@${domain}`;
}
