import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, logger } from '../common/logger';
import { OptionError } from '../options/option-error';

const BOOT_WAIT_MS = 30_000;
const BOOT_RETRY_MS = 1000;

const UNREACHABLE = 'Check that the server is up, and that the scheme, host and port are right';
const PRIVATE_CA =
  "For a private CA, name its file in the URL's sslrootcert (PostgreSQL), ssl-ca (MySQL) or tlsCAFile (MongoDB), or in NODE_EXTRA_CA_CERTS";
// Each pattern is tested against an error's code and message. The first match wins.
const ADVICE: [RegExp, string][] = [
  [
    /^(25006|ER_OPTION_PREVENTS_STATEMENT|ER_CANT_EXECUTE_IN_READ_ONLY|ER_READ_ONLY_MODE|SQLITE_READONLY)|\bREADONLY\b/,
    'The server is read-only. Connect to the primary',
  ],
  [
    /^(10107|13435) /,
    'The server is a read-only secondary. Name the replica set in the URL, without directConnection',
  ],
  [
    /^(13|8000) .*(not (authorized|allowed)|requires authentication)/i,
    'Log in as a MongoDB user who has the role readWrite on this database',
  ],
  [
    /^(18|8000) /,
    "Check the user name and password, and percent-encode special characters in them. If the user belongs to another database, add authSource=admin, or that one's name, to the URL",
  ],
  [
    /^(64|100) /,
    "Most of the replica set's members must store each write. Bring back those that are down",
  ],
  [
    /Mongoose has not connected|Client must be connected|Topology is closed/,
    'Open the connection before the module uses it, or give the URL',
  ],
  [
    /required sub-document 'driver'|--experimental-vm-modules/,
    "Under Jest, MongoDB's driver 7 needs the option runtimeAdapters: { os: require('node:os') } on the app's connection",
  ],
  [/\bOOM\b/, 'Redis is full. Raise its maxmemory'],
  [/\bNOREPLICAS\b/, 'Redis has fewer replicas than min-replicas-to-write. Bring one back'],
  [/^MOVED/, 'This Redis is a cluster. Pass an ioredis Cluster instance'],
  [
    /^NOPERM|user executing the script/,
    'Give the Redis user these rights: ~*{email-verification}:* +@all -@dangerous +info',
  ],
  [
    /unknown command .info\b/i,
    'This Redis has no INFO. Pass an ioredis instance, as in database: new Redis(url, { enableReadyCheck: false }). A Cluster takes that in its redisOptions',
  ],
  [/DB index/, 'Redis has no database of that number. Use 0, or correct it'],
  [/^(3D000|ER_BAD_DB_ERROR)/, 'Create the database, or correct its name'],
  [/"database" is not set/, "Add the database's name, as in mysql://user:password@host/app"],
  [/^(42501|ER_\w+ACCESS_DENIED)/, "Grant the user all rights on the module's tables"],
  [
    /^ER_SECURE_TRANSPORT|^28000.*(no encryption|SSL off|insecure)/,
    'The server requires TLS. Add sslmode=verify-full (PostgreSQL) or ssl-mode=VERIFY_IDENTITY (MySQL) to the URL',
  ],
  [
    /^PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED/,
    "MySQL 8's default login needs TLS or the server's key. Add ssl-mode=VERIFY_IDENTITY to the URL. On a private network, ssl-mode=REQUIRED or allowPublicKeyRetrieval=true will do; neither verifies the server",
  ],
  [
    /^(28P01|28000|ER_ACCESS_DENIED|WRONGPASS|NOAUTH)|invalid password|SASL|authentication failed|URI malformed|unescaped characters/,
    'Check the user name and password, and percent-encode special characters in them',
  ],
  [
    /^(E(CONN|HOST|NET|NOTFOUND|AI_AGAIN|TIMEDOUT|PIPE)|57P03|53300|ER_CON_COUNT|PROTOCOL_CONNECTION_LOST|CLUSTERDOWN|LOADING)|connect ENOENT|Connection (terminated|is closed)|sentinels are unreachable|timeout (expired|exceeded)|Server selection timed out|Mongoose is connecting|^(connect|getaddrinfo|read|write) E(CONN|HOST|NET|NOTFOUND|AI_AGAIN|TIMEDOUT|PIPE)|^connection .* (closed|timed out)/,
    UNREACHABLE,
  ],
  [
    /^HANDSHAKE_SSL_ERROR.*Host: localhost\. is not/,
    `mysql2 cannot check a certificate against an IP address, and checks it against "localhost". Use the host name that is in the certificate, or ssl-mode=VERIFY_CA with the server's own CA in ssl-ca`,
  ],
  [
    /self.signed certificate/i,
    `${PRIVATE_CA}. For a Redis whose provider gives you no CA, pass new Redis(url, { tls: { rejectUnauthorized: false } }), which encrypts but does not verify the server`,
  ],
  [/certificate/i, `Use the host name that is in the server's certificate. ${PRIVATE_CA}`],
  [
    /not support (SSL|secure)|wrong version number/,
    "Turn TLS on in the server, or remove the URL's TLS settings if the network is private",
  ],
  [/sql-wasm\.wasm/, 'If you bundle the server, mark sql.js as external'],
  [/^ENOENT/, 'Correct the path of that file'],
  [
    /no (answer|response) within|exceeded time limit/,
    'Check that the server is up, and look for a long-held lock or a slow command',
  ],
];

/** The likely fix for a driver's error, if its cause is a known one. */
export function adviceFor(error: unknown): string | undefined {
  const { code = '' } = Object(error) as { code?: string };
  return ADVICE.find(([pattern]) => pattern.test(`${code} ${describeError(error)}`.trim()))?.[1];
}

/** Retries `open` while the server is unreachable. Any other error stops the boot at once. */
export async function openWhenReachable<T>(open: () => Promise<T>): Promise<T> {
  const giveUpAt = performance.now() + BOOT_WAIT_MS;
  for (let attempt = 1; ; attempt++) {
    try {
      return await open();
    } catch (error) {
      if (error instanceof OptionError) throw error;
      const [cause, advice] = [describeError(error), adviceFor(error)];
      if (advice !== UNREACHABLE || performance.now() >= giveUpAt) {
        throw new OptionError(
          'database',
          `names a database that could not be opened (${cause})`,
          advice ?? "Check its settings, and the server's log",
        );
      }
      if (attempt === 1) {
        logger.warn(
          `The database is not reachable (${cause}). Retrying for ${BOOT_WAIT_MS / 1000} seconds.`,
        );
      }
      await sleep(BOOT_RETRY_MS);
    }
  }
}

/** The error for a driver that the app has not installed. Any one of `packages` would do. */
export function missingDriver(packages: string[]): OptionError {
  const fix = `Run ${packages.map((name) => `\`npm install ${name}\``).join(' or ')}`;
  return new OptionError('database', 'needs a driver that is not installed', fix);
}
