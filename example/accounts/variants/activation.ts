import {
  Body,
  ConflictException,
  Controller,
  Headers,
  Ip,
  Post,
  UnauthorizedException,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import {
  EmailVerificationException,
  EmailVerificationService,
  normalizeEmail,
  VerificationPurpose,
  type PurposeHandler,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { Public } from '../auth/guards.js';
import { PasswordAttemptsService } from '../auth/password-attempts.service.js';
import { hashPassword } from '../auth/passwords.js';
import { SessionsService, type SignIn } from '../auth/sessions.service.js';
import { Config } from '../config.js';
import { LoginDto, RegisterDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import type { User } from '../storage/records.js';
import { ADDRESS_TAKEN, UsersService } from '../users.service.js';

type Unverified = { verificationToken: string };

@VerificationPurpose('activate-account')
export class ActivateAccount implements PurposeHandler {
  readonly link = (): string => `${this.config.appUrl}/login`;

  constructor(
    private readonly config: Config,
    private readonly users: UsersService,
  ) {}

  /** The public `/request` knows no password, so its challenge would belong to nobody. */
  beforeRequest(): never {
    throw new EmailVerificationException('sign_in_required');
  }

  async onVerified({ userId, email }: VerifiedAddress): Promise<void> {
    if (userId && (await this.users.updateIf({ id: userId, email }, { verified: true }))) return;
    throw new ConflictException('Your account has another address now.');
  }
}

@Controller('auth')
@Public()
@UseGuards(BodyDepthGuard, RouteThrottlerGuard)
export class ActivationController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
    private readonly verification: EmailVerificationService,
  ) {}

  @Post('register')
  async register(
    @Body(ValidationPipe) body: RegisterDto,
    @Ip() ip: string,
    @Headers('accept-language') locale?: string,
  ): Promise<Unverified> {
    const email = normalizeEmail(body.email);
    const passwordHash = await hashPassword(body.password);
    const user = await this.users.create({ email, passwordHash, verified: false });
    // No token here, even if that account is unverified: this caller has only named its address.
    if (!user) throw new ConflictException(ADDRESS_TAKEN);
    await this.passwordAttempts.rememberNetwork(user, ip);
    return this.handOverToken(user, ip, locale);
  }

  @Post('login')
  async login(
    @Body(ValidationPipe) { email, password }: LoginDto,
    @Ip() ip: string,
    @Headers('accept-language') locale?: string,
  ): Promise<SignIn | Unverified> {
    const address = normalizeEmail(email);
    const user = await this.users.findByEmail(address);
    const isRight = await this.passwordAttempts.check(user ?? address, password, ip);
    if (!user || !isRight) throw new UnauthorizedException('The address or the password is wrong.');
    return user.verified ? this.sessions.start(user) : this.handOverToken(user, ip, locale);
  }

  /** Only for a caller who has just chosen or given the account's password. */
  private async handOverToken(user: User, client: string, locale?: string): Promise<Unverified> {
    const { token } = await this.verification.request({
      purpose: 'activate-account',
      userId: user.id,
      email: user.email,
      resume: true,
      client,
      locale,
    });
    return { verificationToken: token };
  }
}
