import { DataSource } from 'typeorm';
import { connectionFromUrl } from './example/database-url';
import { emailVerificationEntities, emailVerificationMigrations } from './src';

const url = process.env.DATABASE_URL;
if (!url) throw new Error('Set DATABASE_URL, such as postgres://user:password@localhost/app.');

/** The data source of `npm run migration:run` and `npm run migration:revert`. */
export default new DataSource({
  ...connectionFromUrl(url),
  entities: emailVerificationEntities,
  migrations: emailVerificationMigrations,
});
