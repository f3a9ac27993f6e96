import { DefaultNamingStrategy } from 'typeorm';
import { emailVerificationEntities, emailVerificationMigrations } from '../../src';
import { outcome } from '../support/api';
import { connect, scratchDatabase, tableNames } from '../support/databases';
import { startHost } from '../support/host';

const snake = (name) => name.replace(/([a-z])([A-Z])/g, '$1_$2').toLowerCase();

class SnakeStrategy extends DefaultNamingStrategy {
  tableName = (target, given) => given ?? snake(target);
  columnName = (property, given) => given ?? snake(property);
}

class RenamingStrategy extends DefaultNamingStrategy {
  tableName = (target) => `T_${target}`;
  columnName = (property) => `C_${property}`;
  indexName = (table, columns) => `ix_${table.name ?? table}_${columns.join('_')}`;
}

const NAMINGS = [
  ['the defaults', {}],
  ['an entity prefix', { entityPrefix: 'app_' }],
  ['snake case', { namingStrategy: new SnakeStrategy() }],
  [
    'a strategy that renames everything',
    { namingStrategy: new RenamingStrategy(), entityPrefix: 'x' },
  ],
];
const OURS = { entities: emailVerificationEntities, migrations: emailVerificationMigrations };

describe('the migration', () => {
  it.each(NAMINGS)('matches the entities and reverts to nothing under %s', async (_, naming) => {
    const dataSource = await connect({ ...(await scratchDatabase()), ...OURS, ...naming });
    await dataSource.runMigrations();
    expect(await tableNames(dataSource)).toHaveLength(3);
    expect((await dataSource.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
    await dataSource.undoLastMigration();
    await dataSource.runMigrations();
    for (const _step of emailVerificationMigrations) await dataSource.undoLastMigration();
    expect(await tableNames(dataSource)).toEqual(['migrations']);
  });

  it('accepts tables that synchronize has made', async () => {
    const dataSource = await connect({ ...(await scratchDatabase()), ...OURS, synchronize: true });
    expect(await dataSource.runMigrations()).toHaveLength(emailVerificationMigrations.length);
  });
});

describe("the host's data source", () => {
  it.each([
    ...NAMINGS.slice(1),
    ['synchronize', { migrationsRun: false, synchronize: true }],
    ['listed entities', { ...OURS, autoLoadEntities: false }],
  ])('works with %s', async (_, typeorm) => {
    const host = await startHost({}, { typeorm });
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
    host.clock.advance(1800);
    expect(await host.service.purge()).toBe(1);
  });

  it('may have a name', async () => {
    const host = await startHost({ dataSourceName: 'accounts' }, { typeorm: { name: 'accounts' } });
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  });

  it.each([0, 1])('says to run the migrations when %i of them have run', async (count) => {
    const host = await startHost(
      {},
      { typeorm: { migrations: emailVerificationMigrations.slice(0, count) } },
    );
    const response = await host.request();
    expect([outcome(response), response.body.message]).toEqual([
      '503 store_unavailable',
      expect.stringContaining('Run the migration'),
    ]);
    expect(host.logged('error', /Run the migration/)).toHaveLength(1);
  });
});
