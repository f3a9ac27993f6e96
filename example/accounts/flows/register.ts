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
  normalizeEmail,
  VerificationPurpose,
  type BeforeRequestContext,
  type PurposeHandler,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { Public, type AppRequest } from '../auth/guards.js';
import { PasswordAttemptsService } from '../auth/password-attempts.service.js';
import { hashPassword } from '../auth/passwords.js';
import { SessionsService, type SignIn } from '../auth/sessions.service.js';
import { Config } from '../config.js';
import { RegisterDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { ADDRESS_TAKEN, UsersService } from '../users.service.js';

@VerificationPurpose('verify-email')
export class VerifyEmail implements PurposeHandler {
  readonly link = (): string => `${this.config.appUrl}/verify-email`;

  constructor(
    private readonly config: Config,
    private readonly users: UsersService,
    private readonly verification: EmailVerificationService,
  ) {}

  currentUserId(request: AppRequest): string | undefined {
    return request.user?.id;
  }

  beforeRequest({ email, request }: BeforeRequestContext): void {
    if (request.user.email !== email) throw new ForbiddenException('That is not your address.');
  }

  async onVerified({ userId, email }: VerifiedAddress): Promise<void> {
    // With the address in the condition, since the user may be correcting it right now.
    if (userId && (await this.users.updateIf({ id: userId, email }, { verified: true }))) return;
    throw new ConflictException('Your account has another address now.');
  }

  /** The service skips the limits on an IP address, so call this from a throttled route only. */
  async sendCode(userId: string, email: string, client: string, locale?: string): Promise<void> {
    await this.verification
      .request({ purpose: 'verify-email', userId, email, client, locale, resume: true })
      // The account is saved already, and its page will ask again.
      .catch((error) => Logger.warn(`No code was sent: ${String(error)}`, VerifyEmail.name));
  }
}

@Controller()
@UseGuards(BodyDepthGuard)
export class RegisterController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
    private readonly verifyEmail: VerifyEmail,
  ) {}

  @Post('auth/register')
  @Public()
  @UseGuards(RouteThrottlerGuard)
  async register(
    @Body(ValidationPipe) body: RegisterDto,
    @Ip() ip: string,
    @Headers('accept-language') locale?: string,
  ): Promise<SignIn> {
    const email = normalizeEmail(body.email);
    const passwordHash = await hashPassword(body.password);
    const user = await this.users.create({ email, passwordHash, verified: false });
    if (!user) throw new ConflictException(ADDRESS_TAKEN);
    await this.passwordAttempts.rememberNetwork(user, ip);
    await this.verifyEmail.sendCode(user.id, email, ip, locale);
    return this.sessions.start(user);
  }
}
