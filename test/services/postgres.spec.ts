import { DataSource } from 'typeorm';
import { emailVerificationMigrations } from '../../src';
import { ANN, from, otherThan, outcome, tally } from '../support/api';
import { connect, scratchDatabase, tableNames } from '../support/databases';
import { bootError, startHost } from '../support/host';
import { times } from '../support/waiting';

it('keeps its tables in the schema of the data source', async () => {
  const database = await scratchDatabase();
  const admin = await connect(database);
  await admin.query('CREATE SCHEMA "Accounts"');
  const host = await startHost(
    {},
    { database, typeorm: { schema: 'Accounts', entityPrefix: 'app_' } },
  );
  expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  expect(await tableNames(admin)).toEqual([]);
  expect((await host.dataSource.driver.createSchemaBuilder().log()).upQueries).toEqual([]);

  for (const _step of emailVerificationMigrations) await host.dataSource.undoLastMigration();
  expect(
    await admin.query(`SELECT tablename FROM pg_tables WHERE schemaname = 'Accounts'`),
  ).toEqual([{ tablename: 'migrations' }]);
});

it('gives no 5xx in a race when every statement is serializable', async () => {
  const host = await startHost(
    {},
    { typeorm: { extra: { options: '-c default_transaction_isolation=serializable' } } },
  );
  const { token, otp } = await host.open('bob@example.com');
  expect(tally(await times(50, () => host.verify(token, otherThan(otp))))).toEqual({
    '400 otp_incorrect': 5,
    '410 attempts_exhausted': 45,
  });
  expect(tally(await times(50, (index) => host.request(ANN, from(index))))).toEqual({
    202: 10,
    '429 send_limit': 40,
  });
});

it("keeps to the URL's TLS settings with the database option, and never shows its password", async () => {
  const { url } = await scratchDatabase();
  const database = Object.assign(new URL(url), {
    password: 'hunter2',
    search: 'sslmode=verify-full',
  }).href;
  const message = await bootError({ database }, { database: null });
  expect(message).toMatch(/"database".*(SSL|certificate)/);
  expect(message).not.toContain('hunter2');
});

it("closes a test host's data source when its boot fails", async () => {
  const database = await scratchDatabase();
  const failing = {
    provide: 'failing',
    inject: [DataSource],
    useFactory: jest.fn().mockRejectedValue(new Error('No boot')),
  };
  expect(await bootError({}, { database, providers: [failing] })).toBe('No boot');
  expect(failing.useFactory.mock.calls[0][0].isInitialized).toBe(false);
});
