import {
  Body,
  Controller,
  ForbiddenException,
  Headers,
  Ip,
  Patch,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { EmailVerificationService, normalizeEmail } from 'nestjs-email-verification';
import { CurrentUser, JwtGuard } from '../auth/guards.js';
import type { SignedInUser } from '../auth/sessions.service.js';
import { EmailDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { UsersService } from '../users.service.js';
import { VerifyEmail } from './register.js';

@Controller()
@UseGuards(BodyDepthGuard)
export class CorrectEmailController {
  constructor(
    private readonly users: UsersService,
    private readonly verification: EmailVerificationService,
    private readonly verifyEmail: VerifyEmail,
  ) {}

  @Patch('me')
  @UseGuards(RouteThrottlerGuard, JwtGuard)
  async correct(
    @CurrentUser() user: SignedInUser,
    @Body(ValidationPipe) body: EmailDto,
    @Ip() ip: string,
    @Headers('accept-language') locale?: string,
  ): Promise<void> {
    const { id, securityStamp } = user;
    const email = normalizeEmail(body.email);
    // In the condition, not in an `if`: the account may be verified or claimed right now.
    if (!(await this.users.updateIf({ id, securityStamp, verified: false }, { email }))) {
      throw new ForbiddenException('This account is verified. Change its address instead.');
    }
    // By user, not by address: the challenges of the mistyped address may be its real owner's.
    if (email !== user.email) await this.verification.revoke({ userId: id });
    await this.verifyEmail.sendCode(id, email, ip, locale);
  }
}
