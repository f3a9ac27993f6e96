import { AccountsModule } from '../../example/accounts/accounts.module';
import { AppModule } from '../../example/accounts/app.module';
import { connect, databaseKind } from '../support/databases';
import { readPage } from '../support/markdown';

/** `typeorm`, `mongoose` or `prisma`: set by the jest project. */
export const orm = globalThis.TEST_ORM ?? (databaseKind === 'mongodb' ? 'mongoose' : 'typeorm');

export const PRISMA_SQL = readPage(
  'example/accounts/storage/prisma/migrations/0_accounts/migration.sql',
);

class RootModule {}

// Each ORM is loaded on demand, since the other projects can save the time that it takes.
const ROOTS = {
  typeorm: async () => AppModule,

  async mongoose() {
    const { MongooseModule } = require('@nestjs/mongoose');
    const {
      MongooseStorageModule,
    } = require('../../example/accounts/storage/mongoose/mongoose-storage.module');
    // The harder case: settings of an app's that the store must not depend on.
    const settings = { autoIndex: false, autoCreate: false, ignoreUndefined: true, w: 0 };
    return {
      forRoot: (config, url) => ({
        module: RootModule,
        imports: [
          MongooseModule.forRoot(url, settings),
          AccountsModule.forRoot(config, MongooseStorageModule),
        ],
      }),
    };
  },

  async prisma(url) {
    const {
      PrismaStorageModule,
    } = require('../../example/accounts/storage/prisma/prisma-storage.module');
    await (await connect({ type: 'postgres', url })).query(PRISMA_SQL);
    return {
      forRoot: (config) => ({
        module: RootModule,
        imports: [AccountsModule.forRoot(config, PrismaStorageModule.forDatabase(url))],
      }),
    };
  },
};

/** The root module of an app with this project's ORM, for the database at `url`. */
export const rootModuleFor = (url) => ROOTS[orm](url);
