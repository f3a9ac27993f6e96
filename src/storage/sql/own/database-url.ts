import { readFileSync } from 'node:fs';
import type { DataSourceOptions } from 'typeorm';
import { OptionError } from '../../../options/option-error';

const MYSQL_TLS_KEYS = [
  'ssl',
  'sslmode',
  'sslaccept',
  'sslca',
  'sslcert',
  'sslkey',
  'sslidentity',
  'sslpassword',
];
const MYSQL_TLS_MODES = new Map<string, object | false>([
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

/** TypeORM's options for a URL: a list, since SQLite has two drivers and either will do. */
export function optionsForUrl(url: string): DataSourceOptions[] {
  const [, scheme = '', rest = ''] = /^(\w+):(?:\/\/)?(.+)$/.exec(url) ?? [];
  if (scheme === 'sqlite') {
    return [
      { type: 'better-sqlite3', database: rest },
      rest === ':memory:' ? { type: 'sqljs' } : { type: 'sqljs', location: rest, autoSave: true },
    ];
  }
  // pg reads the URL's TLS settings itself. For MySQL, TypeORM drops all that follows the "?".
  if (scheme.startsWith('postgres')) return [{ type: 'postgres', url }];
  const query = new Map(
    [...new URLSearchParams(/\?([^@]*)$/.exec(url)?.[1])].map(([key, value]) => [
      key.toLowerCase().replace(/[-_]/g, ''),
      value,
    ]),
  );
  const socketPath = query.get('socket') ?? query.get('socketpath');
  return [{ type: scheme as 'mysql' | 'mariadb', url, socketPath, ssl: mysqlTls(query) }];
}

/** Reads the spellings of mysql2, the mysql client and Prisma. One that we would ignore stops the boot. */
function mysqlTls(query: Map<string, string>): object | string | undefined {
  const keys = [...query.keys()].filter((key) => /ssl|tls/.test(key));
  if (keys.length === 0) return undefined;
  if (!keys.every((key) => MYSQL_TLS_KEYS.includes(key))) throw unknownTls();

  const mode = query.get('sslaccept') ?? query.get('sslmode') ?? query.get('ssl') ?? 'strict';
  const settings = mode.startsWith('{') ? parseJson(mode) : MYSQL_TLS_MODES.get(mode.toLowerCase());
  if (settings === false) return undefined;
  if (!settings) {
    // The name of one of mysql2's profiles, such as "Amazon RDS". It refuses one that it lacks.
    if (keys.join() === 'ssl') return mode;
    throw unknownTls();
  }
  const file = (key: string): Buffer | undefined => {
    const path = query.get(key);
    return path ? readFileSync(path) : undefined;
  };
  // mysql2 cannot take a PKCS#12 identity.
  if (query.has('sslidentity')) throw unknownTls();
  // To Prisma, `sslcert` is the server's CA. To the mysql client, it goes with `ssl-key`.
  const own = query.has('sslkey');
  return {
    ca: file('sslca') ?? (own ? undefined : file('sslcert')),
    ...(own && {
      cert: file('sslcert'),
      key: file('sslkey'),
      passphrase: query.get('sslpassword'),
    }),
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
