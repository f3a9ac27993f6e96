import type { DynamicModule } from '@nestjs/common';
import type { EmailVerificationModuleOptions } from 'nestjs-email-verification';

/** What each ORM's folder gives to `AccountsModule.forRoot`. */
export interface StorageModule {
  /** Exports an `AccountsStore`, and `EmailVerificationModule` on the same database. */
  forRoot(options: EmailVerificationModuleOptions): DynamicModule;
}
