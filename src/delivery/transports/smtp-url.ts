import { parseConnectionUrl } from 'nodemailer/lib/shared';
import { OptionError } from '../../options/option-error';

const FLAGS =
  /^(secure|secured|requireTLS|ignoreTLS|opportunisticTLS|forceAuth|pool|lmtp|debug|logger|transactionLog|disable(File|Url)Access|attachDataUrls|allowInternalNetworkInterfaces|sendmail|(json|stream)Transport)$/;
// Nodemailer copies any parameter into its options, but reads only these and the flags.
const VALUES =
  /^(host|port|service|name|servername|localAddress|authMethod|proxy|component|dnsTtl|(connection|greeting|socket|socketClose|dns|idle)Timeout|max(Connections|Messages|Requeues|ResponseSize)|rate(Limit|Delta)|tls\.(servername|ciphers|(min|max)Version|secureProtocol|ecdhCurve|passphrase))$/;

/** Stops the boot for a URL that cannot work. The parser's own error would print the password. */
export function requireValidSmtpUrl(url: string): void {
  if (!/^smtps?:\/\//i.test(url) || isReadAsWritten(url)) return;
  throw new OptionError(
    'mail.transport',
    'is not a valid SMTP URL',
    'Percent-encode the user and the password with encodeURIComponent (/ is %2F, # is %23, ? is %3F, % is %25), and check the host and the port',
  );
}

function isReadAsWritten(url: string): boolean {
  try {
    const { username, password, pathname, searchParams, hash } = new URL(url);
    parseConnectionUrl(url);
    // `URL` encodes characters such as ":", and a stray "%" then keeps them from being decoded.
    for (const part of [username, password]) if (!url.includes(part)) decodeURIComponent(part);
    // A "/", "?" or "#" in the password ends the host early, and leaves the "@" behind it.
    return ![pathname, ...searchParams.keys(), hash].join().includes('@');
  } catch {
    return false;
  }
}

/** Names the parts of a URL that nodemailer would ignore or misread. It never gives a value. */
export function ignoredUrlParts(url: string): string[] {
  if (!URL.canParse(url)) return [];
  const { pathname, search, searchParams, hash } = new URL(url);
  const parsed: Record<string, unknown> = { ...parseConnectionUrl(url) };
  const isApplied = ([key, value]: [string, string]): boolean => {
    const applied = key.startsWith('tls.') ? Object(parsed.tls)[key.slice(4)] : parsed[key];
    if (/^tls\.(ca|cert|key)$/.test(key)) return value.includes('-----BEGIN');
    if (key === 'tls.rejectUnauthorized') return typeof applied === 'boolean' || applied === 1;
    if (FLAGS.test(key)) {
      return /^(true|false|1|0)$/.test(value) && Boolean(applied) === /true|1/.test(value);
    }
    return VALUES.test(key) && String(applied) === value;
  };
  // Before an "@", what looks like a parameter may be the end of an unencoded password.
  const canName = (key: string): boolean =>
    /^[\w.-]+$/.test(key) && (!search.includes('@') || /^(auth|user|pass|from|tls|ssl)/i.test(key));
  return [
    ...(pathname.length > 1 || hash ? ['the text after "/" or "#"'] : []),
    ...[...searchParams]
      .filter((parameter) => !isApplied(parameter))
      .map(([key]) => (canName(key) ? `"${key}"` : 'a parameter')),
  ];
}
