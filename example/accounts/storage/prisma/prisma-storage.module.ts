import { Module } from '@nestjs/common';
import { EmailVerificationModule } from 'nestjs-email-verification';
import { AccountsStore } from '../accounts.store.js';
import type { StorageModule } from '../storage-module.js';
import { PrismaService } from './prisma.service.js';
import { PrismaStore } from './prisma.store.js';

@Module({})
export class PrismaStorageModule {
  /** Takes a PostgreSQL URL. The module cannot use Prisma's pool, so it opens one of its own. */
  static forDatabase(url: string): StorageModule {
    return {
      forRoot: (options) => ({
        module: PrismaStorageModule,
        imports: [EmailVerificationModule.forRoot({ ...options, database: url })],
        providers: [
          // If your app has a PrismaService, import its module in place of this line.
          { provide: PrismaService, useFactory: () => new PrismaService(url) },
          { provide: AccountsStore, useClass: PrismaStore },
        ],
        exports: [AccountsStore, EmailVerificationModule],
      }),
    };
  }
}
