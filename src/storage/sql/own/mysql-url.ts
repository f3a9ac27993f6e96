import { readFileSync } from 'node:fs';
import { OptionError } from '../../../options/option-error';
import { parseConnectionUrl } from '../../connection-url';

const TLS_KEYS = /^ssl(mode|accept|ca|cert|key|password)?$/;
const TLS_MODES = new Map<string, object | false>([
  ['disabled', false],
  ['disable', false],
  ['false', false],
  ['preferred', { rejectUnauthorized: false }],
  ['required', { rejectUnauthorized: false }],
  ['require', { rejectUnauthorized: false }],
  ['accept_invalid_certs', { rejectUnauthorized: false }],
  ['verify_ca', {}],
  ['verify_identity', { verifyIdentity: true }],
  ['strict', { verifyIdentity: true }],
  ['true', {}],
]);
const LOGIN_OPTIONS = [
  'allowPublicKeyRetrieval',
  'enableCleartextPlugin',
  'insecureAuth',
  'serverPublicKey',
  'password2',
  'password3',
];

/** TypeORM drops a MySQL URL's query, so the URL becomes separate options. `unused` lists what is left. */
export function readMysqlUrl(
  text: string,
  hasTlsOption: boolean,
): Record<string, unknown> & { extra: object; unused: string[] } {
  const url = parseConnectionUrl(text);
  const query = new Map([...url.searchParams].map(([key, value]) => [normalize(key), value]));
  const take = (key: string): string | undefined => {
    const value = query.get(normalize(key));
    query.delete(normalize(key));
    return value;
  };
  const login = LOGIN_OPTIONS.map((name) => [name, take(name)] as const)
    .filter(([, value]) => value !== undefined && value !== 'false')
    .map(([name, value]) => [name, value === 'true' || value] as const);
  const fields = {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port),
    username: decodeURIComponent(url.username) || take('user'),
    password: decodeURIComponent(url.password) || take('password'),
    database: decodeURIComponent(url.pathname.slice(1) + url.hash),
    socketPath: take('socket') ?? take('socketPath'),
    ssl: !hasTlsOption && readTls([...query.keys()], take),
  };
  return {
    ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value)),
    url: undefined,
    extra: Object.fromEntries(login),
    unused: [...url.searchParams.keys()].filter((key) => query.has(normalize(key))),
  };
}

function normalize(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '');
}

/** Reads the spellings of mysql2, the mysql client and Prisma. An unknown one stops the boot. */
function readTls(
  allKeys: string[],
  take: (key: string) => string | undefined,
): object | string | undefined {
  if (allKeys.includes('usessl') && take('usessl') !== 'false') throw unknownTls();
  const keys = allKeys.filter((key) => /ssl|tls/.test(key) && key !== 'usessl');
  if (keys.length === 0) return undefined;
  if (!keys.every((key) => TLS_KEYS.test(key))) throw unknownTls();

  const mode = take('sslaccept') ?? take('sslmode') ?? take('ssl') ?? 'strict';
  const settings = mode.startsWith('{') ? parseJson(mode) : TLS_MODES.get(mode.toLowerCase());
  if (settings === false) return undefined;
  if (!settings) {
    // The name of one of mysql2's profiles, such as "Amazon RDS". It rejects an unknown name.
    if (keys.join() === 'ssl') return mode;
    throw unknownTls();
  }
  const file = (key: string): Buffer | undefined => {
    const path = take(key);
    return path ? readFileSync(path) : undefined;
  };
  // To Prisma, `sslcert` is the server's CA. A client certificate would come with a key.
  const key = file('sslkey');
  return {
    ca: file('sslca') ?? (key ? undefined : file('sslcert')),
    ...(key && { key, cert: file('sslcert'), passphrase: take('sslpassword') }),
    ...settings,
  };
}

function parseJson(text: string): object {
  try {
    return JSON.parse(text) as object;
  } catch {
    throw unknownTls();
  }
}

function unknownTls(): OptionError {
  return new OptionError(
    'database',
    'has a TLS setting in its URL that the module cannot apply',
    "Give TypeORM's options instead, as in database: { type: 'mysql', url, ssl: { ca } }",
  );
}
