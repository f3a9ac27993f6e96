// MongoDB servers that a test starts on loopback for itself, and so may stop and reconfigure.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { withMongoDb } from './mongodb';
import { freePort, startServer } from './servers';
import { eventually, times } from './waiting';

const CACHE = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
// Where .ci/with-services installs it.
const INSTALLED = join(CACHE, 'nestjs-email-verification/mongodb-8.3/bin/mongod');
const MONGOD = existsSync(INSTALLED) ? INSTALLED : 'mongod';

/** A standalone server, unless `args` say otherwise. `start` starts it again after `kill`, and `remove` ends it for good. */
export async function startMongod(...args) {
  const [folder, port] = [mkdtempSync(join(tmpdir(), 'email-verification-')), await freePort()];
  const settings = `--bind_ip 127.0.0.1 --port ${port} --nounixsocket --wiredTigerCacheSizeGB 0.25 --setParameter enableTestCommands=1`;
  const all = ['--dbpath', folder, ...settings.split(' '), ...args];
  const host = `127.0.0.1:${port}`;
  let server;
  const mongod = {
    host,
    start: async () => void (server = await startServer(MONGOD, all, /aiting for connections/)),
    kill: () => server.stop(),
    signal: (name) => server.signal(name),
    remove: () => server.stop().then(() => rmSync(folder, { recursive: true, force: true })),
    admin: (command) =>
      withMongoDb(`mongodb://${host}/admin?directConnection=true`, (db) => db.command(command)),
  };
  await mongod.start();
  return mongod;
}

/** Three members, which elect a new primary within seconds. */
export async function startReplicaSet() {
  const members = await times(3, () => startMongod('--replSet', 'three'));
  const withRole = (role) =>
    eventually(async () => {
      for (const member of members) {
        if ((await member.admin({ hello: 1 }).catch(() => ({})))[role]) return member;
      }
      throw new Error(`No member has ${role}.`);
    }, 50_000);
  const set = {
    members,
    url: (path) => `mongodb://${members.map(({ host }) => host).join()}/${path}`,
    primary: () => withRole('isWritablePrimary'),
    secondary: () => withRole('secondary'),
    /** Resolves once every member is the primary or a secondary. */
    whole: () =>
      eventually(async () => {
        const status = await (await set.primary()).admin({ replSetGetStatus: 1 });
        expect(status.members.filter(({ state }) => state === 1 || state === 2)).toHaveLength(3);
      }, 50_000),
    remove: () => Promise.all(members.map((member) => member.remove())),
  };
  try {
    await members[0].admin({
      replSetInitiate: {
        _id: 'three',
        members: members.map(({ host }, _id) => ({ _id, host })),
        settings: { electionTimeoutMillis: 2000, heartbeatIntervalMillis: 500 },
      },
    });
    await set.whole();
  } catch (error) {
    await set.remove();
    throw error;
  }
  return set;
}
