import { Controller, Ip, NotFoundException, Post, UseGuards } from '@nestjs/common';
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
import { SessionsService, type SignIn } from '../auth/sessions.service.js';
import { Config } from '../config.js';
import { BodyDepthGuard } from '../request-limits.js';
import { UsersService } from '../users.service.js';

@VerificationPurpose('sign-in')
export class SignInByCode implements PurposeHandler {
  readonly link = (): string => `${this.config.appUrl}/sign-in`;

  constructor(
    private readonly config: Config,
    private readonly users: UsersService,
  ) {}

  async beforeRequest({ email }: BeforeRequestContext): Promise<BeforeRequestResult> {
    return (await this.users.findByEmail(email)) ? {} : { notice: 'no-account' };
  }
}

@Controller()
@UseGuards(BodyDepthGuard)
export class SignInController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
  ) {}

  @Post('auth/sign-in')
  @Public()
  @RequireVerifiedEmail('sign-in', { giveBack: 'on-4xx' })
  async signIn(@VerifiedEmail() { email }: VerifiedAddress, @Ip() ip: string): Promise<SignIn> {
    // A stranger may have chosen an unverified account's password. A verified one keeps its own.
    const user =
      (await this.users.claim({ email, verified: false }, null)) ??
      (await this.users.findByEmail(email));
    // If it is still unverified, a stranger has registered it between those two calls.
    if (!user?.verified) throw new NotFoundException('No account has this address any more.');
    await this.passwordAttempts.rememberNetwork(user, ip);
    return this.sessions.start(user);
  }
}
