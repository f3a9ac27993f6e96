import {
  Body,
  Controller,
  Ip,
  NotFoundException,
  Post,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import {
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
  ) {}

  @Post('auth/reset-password')
  @Public()
  @UseGuards(RouteThrottlerGuard)
  @RequireVerifiedEmail('reset-password', { giveBack: 'on-4xx' })
  async reset(
    @VerifiedEmail() { email }: VerifiedAddress,
    @Body(ValidationPipe) { password }: NewPasswordDto,
    @Ip() ip: string,
  ): Promise<void> {
    const user = await this.users.claim({ email }, await hashPassword(password));
    if (!user) throw new NotFoundException('No account has this address any more.');
    await this.passwordAttempts.rememberNetwork(user, ip);
  }
}
