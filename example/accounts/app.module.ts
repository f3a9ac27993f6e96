import { Module, type DynamicModule } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { emailVerificationMigrations } from 'nestjs-email-verification';
import { AccountsModule } from './accounts.module.js';
import type { Config } from './config.js';
import { CreateAccounts1797811200000 } from './storage/typeorm/create-accounts.migration.js';
import { CreatePasswordAttempts1798070400000 } from './storage/typeorm/create-password-attempts.migration.js';
import { TypeOrmStorageModule } from './storage/typeorm/typeorm-storage.module.js';

@Module({})
export class AppModule {
  /** Without a URL, the database is SQLite in memory. */
  static forRoot(config: Config, url: string | undefined): DynamicModule {
    return {
      module: AppModule,
      imports: [
        TypeOrmModule.forRoot({
          ...(url ? { type: driverFor(url), url } : { type: 'sqljs' }),
          autoLoadEntities: true,
          migrations: [
            ...emailVerificationMigrations,
            CreateAccounts1797811200000,
            CreatePasswordAttempts1798070400000,
          ],
          migrationsRun: true,
        }),
        AccountsModule.forRoot(config, TypeOrmStorageModule),
      ],
    };
  }
}

function driverFor(url: string): 'postgres' | 'mysql' | 'mariadb' {
  if (/^postgres(ql)?:/.test(url)) return 'postgres';
  if (url.startsWith('mysql:')) return 'mysql';
  if (url.startsWith('mariadb:')) return 'mariadb';
  throw new Error('DATABASE_URL must start with postgres://, mysql:// or mariadb://.');
}
