import { OptionError } from '../options/option-error';

/**
 * Parses the URL of the `database` option. An unencoded `%`, `#`, `?` or `@` in the password is
 * accepted where only one reading is possible. Otherwise the boot stops, since a driver would take
 * part of the password for the host name, and print it in its error.
 */
export function parseConnectionUrl(text: string): URL {
  const encoded = text
    .replace(/%(?![\da-f]{2})|#(?=.*[@=])/gi, encodeURIComponent)
    .replace(/(?<=^\w+:\/\/[^/]*)\?(?=[^/]*@[^/?&=]*\/)/g, encodeURIComponent)
    // A setting that was appended with a second "?" would become part of the value before it.
    .replace(/(?<=\?.*)\?(?=[\w-]*(ssl|tls)[\w-]*=)/gi, '&');
  try {
    const url = new URL(encoded);
    [url.username, url.password, url.pathname].forEach(decodeURIComponent);
    const afterHost = url.pathname + [...url.searchParams.keys()].join();
    if (!(url.username ? /@.*[/:]/ : /@/).test(afterHost)) return url;
  } catch {
    // Node's error holds the whole URL.
  }
  throw new OptionError(
    'database',
    'is not a valid URL',
    'If the password has a character such as / ? # @ or %, percent-encode it with encodeURIComponent()',
  );
}
