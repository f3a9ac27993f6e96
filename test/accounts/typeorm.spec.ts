import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '../../example/accounts/start';
import * as entities from '../../example/accounts/storage/typeorm/entities';
import { PEPPER } from '../support/app';
import { ROOT, run } from '../support/commands';
import { connect, databaseKind, scratchDatabase, scratchFolder } from '../support/databases';
import { PRISMA_SQL } from './orms';
import { ANN, BOB, clientOf, EVE, startAccounts, succeeded } from './support';

it('has a migration that makes the tables of its entities', async () => {
  const { dataSource } = await startAccounts();
  const { upQueries } = await dataSource.driver.createSchemaBuilder().log();
  expect(upQueries.map(({ query }) => query)).toEqual([]);
});

if (databaseKind === 'postgres') {
  it("has the same tables as Prisma's SQL makes", async () => {
    const dataSource = await connect({
      ...(await scratchDatabase()),
      entities: Object.values(entities),
    });
    await dataSource.query(PRISMA_SQL);
    const { upQueries } = await dataSource.driver.createSchemaBuilder().log();
    expect(upQueries.map(({ query }) => query)).toEqual([]);
  });
}

// The example keeps SQLite in memory, where no data outlives it.
if (databaseKind !== 'sqlite') {
  it('opens the users, sessions and invitations of the 0.4 example', async () => {
    const folder = scratchFolder();
    const archive = join(folder, 'example.tar');
    await run('git', ['archive', '--output', archive, 'b157f48', 'example/accounts']);
    await run('tar', ['-xf', archive], { cwd: folder });
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
    const released = require(join(folder, 'example/accounts/start'));

    let ann, eve, invitation;
    const api = await startAccounts({ EMAIL_VERIFICATION_PEPPER: PEPPER }, async (env, smtp) => {
      const app = await released.start(env);
      try {
        const old = clientOf(await app.getUrl(), smtp);
        [ann, eve] = [await old.registerVerified(ANN), await old.register(EVE)];
        invitation = await old.invite(BOB, ann);
      } finally {
        await app.close();
      }
      return start(env);
    });

    expect(await api.me(ann)).toMatchObject({ email: ANN, verified: true });
    expect(await api.me(eve)).toMatchObject({ email: EVE, verified: false });
    succeeded(await api.login(ANN));
    succeeded(await api.accept(invitation, await api.proof('accept-invitation', BOB)));
  });
}
