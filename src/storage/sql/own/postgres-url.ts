import { parseConnectionUrl } from '../../connection-url';

// What pg reads from a URL by itself.
const PG_KEYS = /^(ssl(mode|cert|key|rootcert|negotiation)?|uselibpqcompat|user|password)$/;

/** Translates the settings of libpq and Prisma that pg would ignore or misread. `unused` lists the rest. */
export function readPostgresUrl(
  text: string,
  hasTlsOption: boolean,
): { url: string; extra: object; unused: string[] } {
  // For a Unix socket, pg accepts a user without a host. `URL` does not.
  const hostless = /^[^/]*\/\/[^/]*@\//.test(text);
  const url = parseConnectionUrl(hostless ? text.replace('@/', '@no-host/') : text);
  const query = url.searchParams;
  const take = (key: string, value: string): boolean => {
    const found = query.get(key) === value;
    if (found) query.delete(key);
    return found;
  };

  if (take('sslrootcert', 'system')) query.set('sslmode', 'verify-full');
  if (take('ssl', 'false')) query.set('ssl', '0');
  // pg lets `sslmode` override the `ssl` option, so none is added beside that option.
  if (!hasTlsOption && query.get('sslmode') !== 'disable' && take('sslaccept', 'strict')) {
    query.set('sslmode', 'verify-full');
  }
  // To Prisma, `sslcert` is the server's CA. A client certificate would come with a key.
  const certificate = query.get('sslcert');
  if (certificate && !query.has('sslkey') && !query.has('sslrootcert')) {
    query.delete('sslcert');
    query.set('sslrootcert', certificate);
  }
  // pg uses channel binding if the server offers it, and cannot require it: `require` stays unused.
  const enableChannelBinding =
    take('channel_binding', 'prefer') || query.get('channel_binding') === 'require';
  const keys = [...query.keys()].filter((key) => !PG_KEYS.test(key));
  return {
    url: hostless ? url.href.replace('@no-host/', '@/') : url.href,
    extra: { enableChannelBinding },
    unused: keys.filter((key) => query.get(key) !== 'disable'),
  };
}
