import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync, chmodSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { ROOT, run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startRedis } from '../support/servers';

jest.setTimeout(240_000);

const UNSET = {
  TEST_POSTGRES_URL: undefined,
  TEST_MARIADB_URL: undefined,
  TEST_REDIS_URL: undefined,
  TEST_MYSQL_URL: undefined,
  TEST_MYSQL8_URL: undefined,
  TEST_MONGODB_URL: undefined,
  TEST_PGBOUNCER_HOST: undefined,
};

/** A port that is taken, by something that lets nobody log in. */
async function uselessPort() {
  const server = createServer((socket) => socket.resetAndDestroy());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => server.close());
  return server.address().port;
}

/** A copy of the script that looks on these ports, and so never finds this machine's servers. */
function withServices({ postgres, mariadb, redis }) {
  const [root, TMPDIR] = [scratchFolder(), scratchFolder()];
  chmodSync(TMPDIR, 0o755);
  cpSync(join(ROOT, '.ci'), join(root, '.ci'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  const script = join(root, '.ci/with-services');
  const ports = { 5432: postgres, 3306: mariadb, 6379: redis };
  const source = readFileSync(script, 'utf8');
  const PORT = /(?<=127\.0\.0\.1:)\d+/g;
  expect(source.match(PORT)).toEqual(['5432', '3306', '6379']);
  writeFileSync(
    script,
    source.replace(PORT, (port) => ports[port]),
  );
  return {
    run: (args, env) => run(script, args, { env: { ...UNSET, TMPDIR, ...env } }),
    leftovers: () => readdirSync(TMPDIR).filter((name) => name.startsWith('tmp.')),
  };
}

const startedIn = (output) =>
  Object.fromEntries(
    [...output.matchAll(/^Started (\w+) on port (\d+)/gm)].map(([, name, port]) => [name, port]),
  );

async function expectStopped(ports) {
  for (const port of ports) {
    await expect(once(connect(port, '127.0.0.1'), 'connect')).rejects.toThrow('ECONNREFUSED');
  }
}

const PRINT_PORTS = `
  const { env } = process;
  const pooled = Object.assign(new URL(env.TEST_POSTGRES_URL), { host: env.TEST_PGBOUNCER_HOST }).href;
  for (const url of [env.TEST_POSTGRES_URL, pooled]) {
    const { rows } = await new (await import('pg')).Pool({ connectionString: url }).query('SHOW port');
    console.log('postgres', rows[0].port);
  }
  for (const url of [env.TEST_MARIADB_URL, env.TEST_MYSQL_URL, env.TEST_MYSQL8_URL]) {
    const [[row]] = await (await import('mysql2/promise')).createPool(url).query('SELECT @@port, @@version');
    console.log('mysql', ...Object.values(row));
  }
  console.log('redis', ...(await new (await import('ioredis')).Redis(env.TEST_REDIS_URL).config('GET', 'port')));
  const mongo = new (await import('mongodb')).MongoClient(env.TEST_MONGODB_URL).db('admin');
  const [{ primary }, { version }] = [await mongo.command({ hello: 1 }), await mongo.command({ buildInfo: 1 })];
  console.log('mongodb', primary, version);
  process.exit();`;

it('starts every server that it does not find, hands them to the command, and stops them', async () => {
  const port = await uselessPort();
  const script = withServices({ postgres: port, mariadb: port, redis: port });
  const output = await script.run(['node', '--input-type=module', '-e', PRINT_PORTS]);

  const started = startedIn(output);
  expect(Object.keys(started)).toEqual([
    'PostgreSQL',
    'MariaDB',
    'Redis',
    'MySQL',
    'MySQL8',
    'MongoDB',
    'PgBouncer',
  ]);
  expect(
    output.split('\n').filter((line) => /^(postgres|mysql|redis|mongodb) /.test(line)),
  ).toEqual([
    `postgres ${started.PostgreSQL}`,
    `postgres ${started.PostgreSQL}`,
    expect.stringMatching(`^mysql ${started.MariaDB} .*MariaDB`),
    expect.stringContaining(`mysql ${started.MySQL} 5.7.`),
    expect.stringContaining(`mysql ${started.MySQL8} 8.4.`),
    `redis port ${started.Redis}`,
    expect.stringContaining(`mongodb 127.0.0.1:${started.MongoDB} 8.3.`),
  ]);
  await expectStopped(Object.values(started));
  expect(script.leftovers()).toEqual([]);
});

it('uses a server that it finds and leaves it running, and fails if the command does', async () => {
  const redis = await startRedis();
  const script = withServices({ postgres: 0, mariadb: 0, redis: redis.port });
  // The script only logs in to a URL that is set, so Redis can stand in for the slower servers.
  const env = {
    TEST_POSTGRES_URL: redis.url,
    TEST_MARIADB_URL: redis.url,
    TEST_MYSQL_URL: redis.url,
    TEST_MYSQL8_URL: redis.url,
    TEST_MONGODB_URL: redis.url,
  };
  await expect(
    script.run(['bash', '-c', 'echo "found $TEST_REDIS_URL"; exit 1'], {
      ...env,
      TEST_PGBOUNCER_HOST: `127.0.0.1:${redis.port}`,
    }),
  ).rejects.toThrow(new RegExp(`failed:\\nfound ${redis.url}\\n$`));
  expect(await redis.cli('ping')).toBe('PONG');
});

it('names a variable whose server does not respond, keeps its password secret, and stops what it started', async () => {
  const port = await uselessPort();
  const script = withServices({ postgres: port, mariadb: port, redis: port });
  const env = { TEST_MARIADB_URL: `mysql://root:s3cret@127.0.0.1:${port}/mysql` };
  const { message } = await script.run(['true'], env).catch((error) => error);

  expect(message).toContain('TEST_MARIADB_URL is set, but logging in there failed');
  expect(message).not.toContain('s3cret');
  expect(Object.keys(startedIn(message))).toEqual(['PostgreSQL']);
  await expectStopped(Object.values(startedIn(message)));
  expect(script.leftovers()).toEqual([]);
});

it('asks for micromamba or the variables before it starts anything', async () => {
  const script = withServices({ postgres: 0, mariadb: 0, redis: 0 });
  const PATH = scratchFolder();
  for (const name of ['bash', 'dirname']) symlinkSync(`/usr/bin/${name}`, join(PATH, name));
  await expect(script.run(['true'], { PATH })).rejects.toThrow(
    /failed:\nmicromamba is needed .* set TEST_MYSQL_URL .* TEST_MYSQL8_URL .* TEST_MONGODB_URL .*\n$/,
  );
});
