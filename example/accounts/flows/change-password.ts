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
import { EmailVerificationService } from 'nestjs-email-verification';
import { CurrentUser, JwtGuard } from '../auth/guards.js';
import { PasswordAttemptsService } from '../auth/password-attempts.service.js';
import { hashPassword } from '../auth/passwords.js';
import { SessionsService, type SignedInUser } from '../auth/sessions.service.js';
import { ChangePasswordDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { UsersService } from '../users.service.js';

@Controller()
@UseGuards(BodyDepthGuard)
export class ChangePasswordController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
    private readonly verification: EmailVerificationService,
  ) {}

  @Post('me/password')
  @UseGuards(RouteThrottlerGuard, JwtGuard)
  async change(
    @CurrentUser() user: SignedInUser,
    @Body(ValidationPipe) { currentPassword, password }: ChangePasswordDto,
    @Ip() ip: string,
    @Headers('accept-language') locale?: string,
  ): Promise<void> {
    const { id, securityStamp, email, verified } = user;
    if (!user.passwordHash) throw new ForbiddenException('Set a password first, with a reset.');
    if (!(await this.passwordAttempts.checkSignedIn(user, currentPassword))) {
      throw new ForbiddenException('The password is wrong.');
    }

    const changes = { passwordHash: await hashPassword(password), securityStamp: randomUUID() };
    // With the old stamp in the condition, since the owner may be resetting the password right now.
    // The address and `verified` are there too, since they decide who is told.
    if (!(await this.users.updateIf({ id, securityStamp, email, verified }, changes))) {
      throw new ConflictException('Your account has changed meanwhile. Try again.');
    }

    // An address that this account never proved may be a stranger's, so it gets no email and keeps
    // its challenges. The email goes first, so that no later failure keeps the change secret.
    if (verified) {
      await this.verification
        .notify({ type: 'password-changed', email, userId: id, locale })
        // The password has changed already, so the request must not fail.
        .catch((error) =>
          Logger.error(`User ${id} was not told: ${String(error)}`, 'ChangePassword'),
        );
    }
    await this.sessions.keep(user, changes.securityStamp);
    await this.verification.revoke({ userId: id });
    if (verified) await this.verification.revoke({ email });
    await this.passwordAttempts.rememberNetwork(Object.assign(user, changes), ip);
  }
}
