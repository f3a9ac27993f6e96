import { Module, type DynamicModule } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  EmailVerificationModule,
  type EmailVerificationModuleOptions,
} from 'nestjs-email-verification';
import { AccountsStore } from '../accounts.store.js';
import { Invitation, PasswordAttempt, Session, User } from './entities.js';
import { TypeOrmStore } from './typeorm.store.js';

/** Uses the data source of the app's `TypeOrmModule.forRoot`. */
@Module({})
export class TypeOrmStorageModule {
  static forRoot(options: EmailVerificationModuleOptions): DynamicModule {
    return {
      module: TypeOrmStorageModule,
      imports: [
        TypeOrmModule.forFeature([User, Session, PasswordAttempt, Invitation]),
        EmailVerificationModule.forRoot(options),
      ],
      providers: [{ provide: AccountsStore, useClass: TypeOrmStore }],
      exports: [AccountsStore, EmailVerificationModule],
    };
  }
}
