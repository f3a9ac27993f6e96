import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/storage/mongodb/client';
import { ROOT, run } from '../support/commands';
import { scratchFolder } from '../support/databases';
import { scratchMongoDb } from '../support/mongodb';
import swc from '../support/swc';

// A client that is only made does not connect, so none of these hosts is reached.
it.each(['/', '?', '#', ':', '@', '@a/', '@a?', '@a?b=', '@a/?', '@a/?b&', '/?a=', '@a,'])(
  'refuses a password with an unencoded %j, a part of which the driver may take for a host',
  (special) => {
    for (const password of [`Zq7${special}Xk9`, `1${special}Xk9`]) {
      const make = () => createClient(`mongodb://app:${password}@127.0.0.1:1/app`);
      expect(make).toThrow(/is not a valid URL.*percent-encode/);
      expect(make).not.toThrow(/Zq7|Xk9/i);
    }
  },
);

it.each([
  'mongodb://127.0.0.1',
  'mongodb://app:a%40b@127.0.0.1:1,[::1]:2,localhost/app?replicaSet=a&w=1',
  'mongodb://app:secret@127.0.0.1:1/?appName=@app@&retryWrites=false',
  'mongodb://app:secret@127.0.0.1:1/app?',
  'mongodb://%2Ftmp%2Fmongodb.sock/app',
  'mongodb+srv://app:secret@cluster.a.example/app?retryWrites=true',
])('takes %s', (url) => {
  expect(() => createClient(url)).not.toThrow();
});

it('gives up connecting at the deadline of a call, so that a hung server cannot hold up an exit', () => {
  expect(createClient('mongodb://127.0.0.1:1').options.connectTimeoutMS).toBe(4000);
});

it("connects in an app's Jest test, where the driver cannot import(), and names the fix for the app's own client", async () => {
  const folder = scratchFolder();
  const from = (path) => `require(${JSON.stringify(join(ROOT, path))})`;
  writeFileSync(
    join(folder, 'app.test.js'),
    `const { openMongoStore } = ${from('src/storage/mongodb/open-mongo-store.ts')};
    const url = ${JSON.stringify(scratchMongoDb().url)};
    it('opens a URL', async () => (await openMongoStore(url)).close());
    it('explains a Db', async () => {
      const client = new (${from('node_modules/mongodb')}.MongoClient)(url, { serverSelectionTimeoutMS: 1000 });
      await expect(openMongoStore(client.db())).rejects.toThrow('runtimeAdapters');
      await client.close();
    });`,
  );
  const config = {
    rootDir: folder,
    testTimeout: 50_000,
    transform: { '\\.[jt]s$': [require.resolve('@swc/jest'), swc] },
    transformIgnorePatterns: ['/node_modules/(?!@nestjs/)'],
  };
  expect(await run('npx', ['jest', '-i', '--config', JSON.stringify(config)])).toMatch(/2 passed/);
});
