import { domainToASCII } from 'node:url';
import addressparser from 'nodemailer/lib/addressparser';

const ADDRESS = /^(?:"[^"<>]+"|[^\s"<>@]+)@([^\s"'<>@]+)$/;

/** The domain of each address in a From or Reply-To header, or undefined for a malformed one. */
export function domainsIn(header: string): (string | undefined)[] {
  return addressparser(header, { flatten: true }).map(({ address }) => {
    const domain = ADDRESS.exec(address ?? '')?.[1];
    return domain && !domain.split('.').includes('') ? domainToASCII(domain) || domain : undefined;
  });
}

/** Whether `value` can be written as this header: one sender, or one or more reply addresses. */
export function isAddressHeader(name: 'from' | 'replyTo', value: unknown): value is string {
  if (typeof value !== 'string' || /[\p{Cc}\u2028\u2029]/u.test(value)) return false;
  const domains = domainsIn(value);
  return (name === 'from' ? domains.length === 1 : domains.length > 0) && domains.every(Boolean);
}

/** Whether a parser would change this sender: it takes `a b@c` for `b@c`, and `(…)` and `:` for syntax. */
export function isMisread(sender: string): boolean {
  const unquoted = sender.replace(/"(\\.|[^"])*"/g, '');
  return /[():;]/.test(unquoted) || /\s/.test((/<(.*)>/.exec(unquoted)?.[1] ?? unquoted).trim());
}
