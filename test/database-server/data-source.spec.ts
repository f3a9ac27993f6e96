import { DefaultNamingStrategy } from 'typeorm';
import { outcome } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { times } from '../support/waiting';

it('reads the primary, never a replica', async () => {
  // This replica has not even got the tables yet.
  const [primary, replica] = [await scratchDatabase(), await scratchDatabase()];
  const database = {
    type: primary.type,
    replication: { master: { url: primary.url }, slaves: [{ url: replica.url }] },
  };
  const host = await startHost({}, { database });
  expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  await expect(
    host.service.consumeProof({
      proof: await host.proof(),
      purpose: 'verify-email',
      manager: host.dataSource.manager,
    }),
  ).resolves.toBeDefined();
  await host.poll();
  expect([await host.service.purge(), host.logged('error')]).toEqual([0, []]);
});

it("lets one of many of the host's transactions spend a proof", async () => {
  const host = await startHost();
  const proof = await host.proof();
  const spend = () =>
    host.dataSource.transaction((manager) =>
      host.service.consumeProof({ proof, purpose: 'verify-email', manager }),
    );
  const results = await times(30, () =>
    spend().then(
      () => 'spent',
      (error) => error.errorCode,
    ),
  );
  expect(results.filter((result) => result !== 'proof_invalid')).toEqual(['spent']);
});

class RenamingStrategy extends DefaultNamingStrategy {
  columnName = (property) => `C_${property}`;
}

it.each([
  ['renamed columns', () => startHost({}, { typeorm: { namingStrategy: new RenamingStrategy() } })],
  [
    'a pool and schema of its own',
    async () => startHost({ database: (await scratchDatabase()).url }, { database: null }),
  ],
])('verifies several challenges at once with %s', async (_, start) => {
  const host = await start();
  const opened = await times(4, (index) => host.open(`user${index}@example.com`));
  const verified = await times(4, (index) => host.service.verify(opened[index]));
  const signUps = await times(4, (index) => host.signUp(verified[index].proof));
  expect(signUps.map(outcome)).toEqual(Array(4).fill('201'));
});
