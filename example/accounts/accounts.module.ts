import { Module, UseGuards, type DynamicModule } from '@nestjs/common';
import { JwtModule } from '@nestjs/jwt';
import { ThrottlerModule } from '@nestjs/throttler';
import { OptionalJwtGuard, Public } from './auth/guards.js';
import { JwtStrategy } from './auth/jwt.strategy.js';
import { PasswordAttemptsService } from './auth/password-attempts.service.js';
import { SessionController } from './auth/session.controller.js';
import { SessionsService } from './auth/sessions.service.js';
import { Config } from './config.js';
import { ChangeEmail, ChangeEmailController } from './flows/change-email.js';
import { ChangePasswordController } from './flows/change-password.js';
import { CorrectEmailController } from './flows/correct-email.js';
import { DeleteAccount, DeleteAccountController } from './flows/delete-account.js';
import { AcceptInvitation, InvitationController } from './flows/invitation.js';
import { RegisterController, VerifyEmail } from './flows/register.js';
import { ResetPassword, ResetPasswordController } from './flows/reset-password.js';
import { SignInByCode, SignInController } from './flows/sign-in.js';
import type { StorageModule } from './storage/storage-module.js';
import { UsersService } from './users.service.js';

@Module({
  controllers: [
    SessionController,
    RegisterController,
    CorrectEmailController,
    ResetPasswordController,
    ChangeEmailController,
    InvitationController,
    SignInController,
    ChangePasswordController,
    DeleteAccountController,
  ],
  providers: [
    UsersService,
    SessionsService,
    PasswordAttemptsService,
    JwtStrategy,
    VerifyEmail,
    ResetPassword,
    ChangeEmail,
    AcceptInvitation,
    SignInByCode,
    DeleteAccount,
  ],
})
export class AccountsModule {
  static forRoot(config: Config, storage: StorageModule): DynamicModule {
    return {
      module: AccountsModule,
      providers: [{ provide: Config, useValue: config }],
      imports: [
        JwtModule.register({ secret: config.jwtSecret }),
        // For each route and IP address. It is global: if your app has one, keep only that.
        ThrottlerModule.forRoot([{ limit: 10, ttl: 60_000 }]),
        // The options of EmailVerificationModule. The storage adds its database.
        storage.forRoot({
          pepper: config.pepper,
          mail: { appName: 'Acme', from: config.mailFrom, transport: config.smtpUrl },
          // A day to confirm an address. Codes that open an account keep the default 10 minutes.
          perPurpose: { 'verify-email': { otpTtlSeconds: 86_400 } },
          // A reset has no session, and a change of address has one. Both use these routes.
          controllerDecorators: [Public(), UseGuards(OptionalJwtGuard)],
        }),
      ],
    };
  }
}
