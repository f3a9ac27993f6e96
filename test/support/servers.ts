// Database servers that a test starts on loopback for itself, and so may stop and reconfigure.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, copyFileSync, existsSync, readdirSync } from 'node:fs';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { run } from './commands';
import { scratchFolder } from './databases';
import { afterTest } from './disposal';
import { eventually } from './waiting';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const postgresFolders = existsSync(DEBIAN_POSTGRES)
  ? readdirSync(DEBIAN_POSTGRES).map((version) => join(DEBIAN_POSTGRES, version, 'bin'))
  : [];
const env = { ...process.env, PATH: [process.env.PATH, '/usr/sbin', ...postgresFolders].join(':') };

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A folder with a self-signed certificate for `subject`. Its path has an `@`, as Homebrew's do. */
export async function serverFolder(subject = 'DNS:localhost') {
  const folder = mkdtempSync(join(tmpdir(), 'email-verification@'));
  chmodSync(folder, 0o755);
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${subject.split(':')[1]} -addext subjectAltName=${subject}`;
  await run('openssl', [...request.split(' '), '-keyout', key, '-out', cert]);
  return { folder, cert, key, remove: () => rmSync(folder, { recursive: true, force: true }) };
}

/** Runs a server until `stop`. Resolves once its output matches `ready`. */
export async function startServer(command, args, ready, options) {
  const child = spawn(command, args, { env, ...options });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const exited = once(child, 'exit');
  const stop = (signal = 'SIGKILL') => {
    child.kill(signal);
    return exited;
  };
  await eventually(() => expect(output).toMatch(ready), 50_000).catch(async (error) => {
    await stop();
    throw error;
  });
  return { stop, signal: (name) => child.kill(name) };
}

/** PostgreSQL with TLS and passwords. The user `postgres` needs none. */
export async function startPostgres() {
  const { folder, cert, key, remove } = await serverFolder();
  const [data, port] = [join(folder, 'data'), await freePort()];
  // PostgreSQL refuses to run as root.
  const user = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
  mkdirSync(data);
  for (const path of user.uid ? [data, key] : []) chownSync(path, user.uid, user.gid);
  const options = { env, cwd: folder, ...user };
  execFileSync('initdb', ['-D', data, '-U', 'postgres', '-A', 'trust', '--no-sync'], options);
  writeFileSync(
    join(data, 'pg_hba.conf'),
    'host all postgres all trust\nhostssl all tls_only all scram-sha-256\nhost all app all scram-sha-256\n',
  );
  copyFileSync(cert, join(data, 'server.crt'));
  const settings = ['listen_addresses=127.0.0.1', 'fsync=off', 'ssl=on', `ssl_key_file=${key}`];
  const args = ['-D', data, '-p', port, '-k', '', ...settings.flatMap((line) => ['-c', line])];
  const { stop } = await startServer('postgres', args, /ready to accept/, options);
  const admin = { type: 'postgres', url: `postgres://postgres@127.0.0.1:${port}/postgres` };
  return { port, cert, admin, stop: () => stop('SIGQUIT').then(remove) };
}

/** MariaDB with TLS. The user `root` needs no password. */
export async function startMariadb(subject) {
  const { folder, cert, key, remove } = await serverFolder(subject);
  const port = await freePort();
  const common = ['--no-defaults', `--datadir=${folder}/data`, '--innodb-log-file-size=4M'];
  const install = ['--auth-root-authentication-method=normal', '--skip-test-db'];
  await run('mariadb-install-db', [...common, ...install], { env });
  const listen = [`--port=${port}`, '--bind-address=127.0.0.1', `--socket=${folder}/socket`];
  const tls = [`--ssl-cert=${cert}`, `--ssl-key=${key}`];
  const args = [...common, `--user=${userInfo().username}`, ...listen, ...tls];
  const { stop } = await startServer('mariadbd', args, /ready for connections/);
  const admin = { type: 'mysql', url: `mysql://root@127.0.0.1:${port}/mysql` };
  return { port, cert, admin, stop: () => stop().then(remove) };
}

/** Redis, with no persistence unless `args` turn it on. `start` starts it again after `stop`. */
export async function startRedis(
  args = [],
  { config = 'save ""', ready = /Ready to accept/ } = {},
) {
  const [folder, port] = [scratchFolder(), await freePort()];
  writeFileSync(join(folder, 'redis.conf'), config);
  const listen = ['--port', port, '--bind', '127.0.0.1', '--dir', folder];
  const all = [join(folder, 'redis.conf'), ...listen, ...args.map(String)];
  let server;
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    start: async () => void (server = await startServer('redis-server', all, ready)),
    stop: () => server.stop(),
    signal: (name) => server.signal(name),
    /** Runs one command, and resolves with what it printed. */
    cli: async (...command) =>
      (await run('redis-cli', ['-p', port, ...command].map(String))).trim(),
  };
  await redis.start();
  afterTest(redis.stop);
  return redis;
}
