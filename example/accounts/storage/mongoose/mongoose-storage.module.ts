import { Module, type DynamicModule } from '@nestjs/common';
import { getConnectionToken, MongooseModule } from '@nestjs/mongoose';
import type { Connection } from 'mongoose';
import {
  EmailVerificationModule,
  type EmailVerificationModuleOptions,
} from 'nestjs-email-verification';
import { AccountsStore } from '../accounts.store.js';
import { MongooseStore } from './mongoose.store.js';
import { MODELS } from './schemas.js';

/** Uses the connection of the app's `MongooseModule.forRoot`, and lends it to the module. */
@Module({})
export class MongooseStorageModule {
  static forRoot({
    controllerDecorators,
    ...options
  }: EmailVerificationModuleOptions): DynamicModule {
    return {
      module: MongooseStorageModule,
      imports: [
        MongooseModule.forFeature(MODELS),
        EmailVerificationModule.forRootAsync({
          // Options that shape the routes, such as this one, cannot come from the factory.
          controllerDecorators,
          inject: [getConnectionToken()],
          useFactory: (database: Connection) => ({ ...options, database }),
        }),
      ],
      providers: [{ provide: AccountsStore, useClass: MongooseStore }],
      exports: [AccountsStore, EmailVerificationModule],
    };
  }
}
