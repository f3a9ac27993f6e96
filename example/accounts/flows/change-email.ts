import { randomUUID } from 'node:crypto';
import {
  Body,
  ConflictException,
  Controller,
  ForbiddenException,
  Headers,
  Ip,
  Logger,
  Post,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import {
  EmailVerificationService,
  RequireVerifiedEmail,
  VerificationPurpose,
  VerifiedEmail,
  type BeforeRequestContext,
  type BeforeRequestResult,
  type PurposeHandler,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { CurrentUser, JwtGuard, type AppRequest } from '../auth/guards.js';
import { PasswordAttemptsService } from '../auth/password-attempts.service.js';
import { SessionsService, type SignedInUser } from '../auth/sessions.service.js';
import { Config } from '../config.js';
import { PasswordDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { UsersService } from '../users.service.js';

const ACCOUNT_CHANGED = 'Your account has changed meanwhile. Ask for a new code.';

@VerificationPurpose('change-email')
export class ChangeEmail implements PurposeHandler {
  readonly link = (): string => `${this.config.appUrl}/change-email`;

  constructor(
    private readonly config: Config,
    private readonly users: UsersService,
  ) {}

  currentUserId(request: AppRequest): string | undefined {
    return request.user?.id;
  }

  async beforeRequest({ email, request }: BeforeRequestContext): Promise<BeforeRequestResult> {
    return {
      notice: (await this.users.findByEmail(email)) ? 'account-exists' : undefined,
      // `revoke` misses a challenge that is being opened at that moment. Its stamp ends it anyway.
      context: { securityStamp: request.user.securityStamp },
    };
  }
}

@Controller()
@UseGuards(BodyDepthGuard)
export class ChangeEmailController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
    private readonly verification: EmailVerificationService,
  ) {}

  @Post('me/email')
  @UseGuards(RouteThrottlerGuard, JwtGuard)
  @RequireVerifiedEmail('change-email', { giveBack: 'on-4xx' })
  async change(
    @CurrentUser() user: SignedInUser,
    @VerifiedEmail() { email, context }: VerifiedAddress,
    @Body(ValidationPipe) { password }: PasswordDto,
    @Ip() ip: string,
    @Headers('accept-language') locale?: string,
  ): Promise<void> {
    const { id, securityStamp, verified } = user;
    if (context?.securityStamp !== securityStamp) throw new ConflictException(ACCOUNT_CHANGED);
    if (!user.passwordHash) throw new ForbiddenException('Set a password first, with a reset.');
    if (!(await this.passwordAttempts.checkSignedIn(user, password))) {
      throw new ForbiddenException('The password is wrong.');
    }

    // The new stamp ends the other sessions, which the old mailbox may have started.
    const changes = { email, verified: true, securityStamp: randomUUID() };
    // With the old stamp in the condition, since the owner may be resetting the password right now.
    // The address and `verified` are there too, since they decide who is told.
    if (!(await this.users.updateIf({ id, securityStamp, email: user.email, verified }, changes))) {
      throw new ConflictException(ACCOUNT_CHANGED);
    }

    // An address that this account never proved may be a stranger's, so it gets no email and keeps
    // its challenges. The email goes first, so that no later failure keeps the change secret.
    if (verified) {
      await this.verification
        .notify({ type: 'email-changed', email: user.email, newEmail: email, userId: id, locale })
        // The address has changed already, so the request must not fail.
        .catch((error) =>
          Logger.error(`User ${id} was not told: ${String(error)}`, ChangeEmail.name),
        );
    }
    await this.sessions.keep(user, changes.securityStamp);
    await this.verification.revoke({ userId: id });
    if (verified) await this.verification.revoke({ email: user.email });
    await this.passwordAttempts.rememberNetwork(Object.assign(user, changes), ip);
  }
}
