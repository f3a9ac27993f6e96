import { Store } from '../../src/storage/store';
import { outcome } from '../support/api';
import {
  connect,
  databaseKind,
  dump,
  scratchDatabase,
  tableNames,
  urlOf,
} from '../support/databases';
import { startHost } from '../support/host';
import { times } from '../support/waiting';

it('is the whole set-up for an app without TypeORM, and keeps its data through a restart', async () => {
  const scratch = await scratchDatabase({ persistent: true });
  const database = scratch.type === 'postgres' ? `${scratch.url}?schema=public` : urlOf(scratch);
  const instances = await times(databaseKind === 'sqlite' ? 1 : 4, () =>
    startHost({ database }, { database: null }),
  );
  const proof = await instances[0].proof('길동@example.com');
  await Promise.all(instances.map((instance) => instance.close()));

  const restarted = await startHost({ database: scratch }, { database: null });
  expect(outcome(await restarted.signUp(proof))).toBe('201');
  const ours = ['challenge', 'mailbox', 'migrations'].map((name) => `email_verification_${name}`);
  expect(await tableNames(await connect(scratch))).toEqual(scratch.type === 'postgres' ? [] : ours);
});

it("leaves the host's own data source alone", async () => {
  const host = await startHost(
    { database: 'sqlite::memory:' },
    { typeorm: { autoLoadEntities: false, migrationsRun: false } },
  );
  expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  expect(await tableNames(host.dataSource)).toEqual([]);
});

it('passes the health check only once every migration has run, and changes no row', async () => {
  const host = await startHost({ delivery: { mode: 'inline' } });
  const { token, otp } = await host.open();
  const store = host.app.get(Store);
  const before = await dump(host.dataSource);
  expect(await store.check()).toBeUndefined();
  expect(await dump(host.dataSource)).toBe(before);
  expect(outcome(await host.verify(token, otp))).toBe('200');

  await host.dataSource.undoLastMigration();
  expect(await store.check()).toMatch(/Run the migrations/);
});
