import { emailVerificationMigrations } from '../../src';
import { run } from '../support/commands';
import { connect, scratchDatabase, tableNames } from '../support/databases';

it('runs and reverts the migrations from the npm scripts', async () => {
  const database = await scratchDatabase();
  const env = { DATABASE_URL: database.url };
  const dataSource = await connect(database);
  await run('npm', ['run', 'migration:run'], { env });
  expect(await tableNames(dataSource)).toEqual([
    'email_verification_challenge',
    'email_verification_mailbox',
    'migrations',
  ]);
  for (const _step of emailVerificationMigrations) {
    await run('npm', ['run', 'migration:revert'], { env });
  }
  expect(await tableNames(dataSource)).toEqual(['migrations']);
});
