import {
  Body,
  Controller,
  Headers,
  Ip,
  Logger,
  NotFoundException,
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
import { Public } from '../auth/guards.js';
import { PasswordAttemptsService } from '../auth/password-attempts.service.js';
import { hashPassword } from '../auth/passwords.js';
import { Config } from '../config.js';
import { NewPasswordDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import type { User } from '../storage/records.js';
import { UsersService } from '../users.service.js';

@VerificationPurpose('reset-password')
export class ResetPassword implements PurposeHandler {
  readonly link = (): string => `${this.config.appUrl}/reset-password`;

  constructor(
    private readonly config: Config,
    private readonly users: UsersService,
  ) {}

  async beforeRequest({ email, request }: BeforeRequestContext): Promise<BeforeRequestResult> {
    // One query and one email either way, so a stranger sees no difference.
    const owner = await this.users.findByEmail(email);
    if (!owner) return { notice: 'no-account' };
    // Being signed in is not enough: the account must have proved this address.
    return { trusted: owner.verified && request.user?.id === owner.id };
  }
}

@Controller()
@UseGuards(BodyDepthGuard)
export class ResetPasswordController {
  constructor(
    private readonly users: UsersService,
    private readonly passwordAttempts: PasswordAttemptsService,
    private readonly verification: EmailVerificationService,
  ) {}

  @Post('auth/reset-password')
  @Public()
  @UseGuards(RouteThrottlerGuard)
  @RequireVerifiedEmail('reset-password', { giveBack: 'on-4xx' })
  async reset(
    @VerifiedEmail() { email }: VerifiedAddress,
    @Body(ValidationPipe) { password }: NewPasswordDto,
    @Ip() ip: string,
    @Headers('accept-language') locale?: string,
  ): Promise<void> {
    const passwordHash = await hashPassword(password);
    const user = await this.users.claim({ email }, passwordHash, (owner) =>
      this.tell(owner, locale),
    );
    if (!user) throw new NotFoundException('No account has this address any more.');
    await this.passwordAttempts.rememberNetwork(user, ip);
  }

  /** The reset has just proved the address, so the email cannot go to a stranger. */
  private async tell({ id, email }: User, locale?: string): Promise<void> {
    await this.verification
      .notify({ type: 'password-changed', email, userId: id, locale })
      // The password has changed already, so the request must not fail.
      .catch((error) =>
        Logger.error(`User ${id} was not told: ${String(error)}`, ResetPassword.name),
      );
  }
}
