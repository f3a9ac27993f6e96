import type { MigrationInterface } from 'typeorm';
import { EmailVerificationChallenge } from './challenge.entity';
import { EmailVerificationMailbox } from './mailbox.entity';
import { CreateEmailVerificationTables1797724800000 } from './migrations/create-tables.migration';
import { ExtendEmailVerificationTables1797742800000 } from './migrations/extend-tables.migration';

/** The module's entities. Spread them into `entities` unless you use `autoLoadEntities`. */
export const emailVerificationEntities: (new () => object)[] = [
  EmailVerificationChallenge,
  EmailVerificationMailbox,
];

/** The migrations of the module's tables. Spread them into your data source's `migrations`. */
export const emailVerificationMigrations: (new () => MigrationInterface)[] = [
  CreateEmailVerificationTables1797724800000,
  ExtendEmailVerificationTables1797742800000,
];
