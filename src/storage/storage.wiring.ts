import type { DynamicModule, Provider } from '@nestjs/common';
import { getDataSourceToken, TypeOrmModule } from '@nestjs/typeorm';
import type { DataSource } from 'typeorm';
import { ChallengeStore } from './challenge.store';
import { Database } from './database';
import { MailboxStore } from './mailbox.store';
import { Purger } from './purger';
import { emailVerificationEntities } from './schema';

/** Offers our entities to a host that has set `autoLoadEntities`. */
export function entitiesModule(dataSourceName: string): DynamicModule {
  return TypeOrmModule.forFeature(emailVerificationEntities, dataSourceName);
}

export function storageProviders(dataSourceName: string): Provider[] {
  const database = {
    provide: Database,
    inject: [getDataSourceToken(dataSourceName)],
    useFactory: openDatabase,
  };
  return [database, ChallengeStore, MailboxStore, Purger];
}

function openDatabase(dataSource: DataSource): Database {
  // Without this check the app would boot, and fail at its first request.
  if (
    dataSource.isInitialized &&
    !emailVerificationEntities.every((entity) => dataSource.hasMetadata(entity))
  ) {
    throw new Error(
      'EmailVerificationModule: its entities are not registered with TypeORM. Set autoLoadEntities: true in TypeOrmModule.forRoot(), or add ...emailVerificationEntities to its entities.',
    );
  }
  return new Database(dataSource);
}
