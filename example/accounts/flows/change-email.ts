import { randomUUID } from 'node:crypto';
import {
  Body,
  ConflictException,
  Controller,
  ForbiddenException,
  Post,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { ThrottlerGuard } from '@nestjs/throttler';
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
import { isPassword } from '../auth/passwords.js';
import { SessionsService, type SignedInUser } from '../auth/sessions.service.js';
import { Config } from '../config.js';
import { PasswordDto } from '../dto.js';
import { Mailer } from '../mailer.js';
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
export class ChangeEmailController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly verification: EmailVerificationService,
    private readonly mailer: Mailer,
  ) {}

  @Post('me/email')
  @UseGuards(ThrottlerGuard, JwtGuard)
  @RequireVerifiedEmail('change-email', { giveBack: 'on-4xx' })
  async change(
    @CurrentUser() user: SignedInUser,
    @VerifiedEmail() { email, context }: VerifiedAddress,
    @Body(ValidationPipe) { password }: PasswordDto,
  ): Promise<void> {
    const { id, securityStamp } = user;
    if (context?.securityStamp !== securityStamp) throw new ConflictException(ACCOUNT_CHANGED);
    if (!user.passwordHash) throw new ForbiddenException('Set a password first, with a reset.');
    if (!(await isPassword(password, user.passwordHash))) {
      throw new ForbiddenException('The password is wrong.');
    }

    // The new stamp ends the other sessions, which the old mailbox may have started.
    const changes = { email, verified: true, securityStamp: randomUUID() };
    // With the old stamp in the condition, since the owner may be resetting the password right now.
    if (!(await this.users.updateIf({ id, securityStamp, email: user.email }, changes))) {
      throw new ConflictException(ACCOUNT_CHANGED);
    }

    // First, so that no later failure keeps the change secret.
    void this.mailer.send(
      user.email,
      'Your email address was changed',
      'Your account no longer uses this address. If that was not you, contact us at once.',
    );
    await this.sessions.keep(user, changes.securityStamp);
    await this.verification.revoke({ userId: id });
    // The challenges of an address that this account never proved may be its real owner's.
    if (user.verified) await this.verification.revoke({ email: user.email });
  }
}
