import {
  Body,
  Controller,
  Get,
  Ip,
  Post,
  UnauthorizedException,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { normalizeEmail } from 'nestjs-email-verification';
import { LoginDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { UsersService } from '../users.service.js';
import { CurrentUser, JwtGuard, OptionalJwtGuard, Public, VerifiedGuard } from './guards.js';
import { PasswordAttemptsService } from './password-attempts.service.js';
import { SessionsService, type SignedInUser, type SignIn } from './sessions.service.js';

@Controller()
@UseGuards(BodyDepthGuard)
export class SessionController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
  ) {}

  @Post('auth/login')
  @Public()
  @UseGuards(RouteThrottlerGuard)
  async login(
    @Body(ValidationPipe) { email, password }: LoginDto,
    @Ip() ip: string,
  ): Promise<SignIn> {
    const address = normalizeEmail(email);
    const user = await this.users.findByEmail(address);
    const isRight = await this.passwordAttempts.check(user ?? address, password, ip);
    if (!user || !isRight) throw new UnauthorizedException('The address or the password is wrong.');
    return this.sessions.start(user);
  }

  /** Succeeds for a session that has ended already, so that an error means it may still work. */
  @Post('auth/logout')
  @Public()
  @UseGuards(OptionalJwtGuard)
  async logout(@CurrentUser() user?: SignedInUser): Promise<void> {
    if (user) await this.sessions.end(user);
  }

  @Get('me')
  @UseGuards(JwtGuard)
  me(@CurrentUser() { id, email, verified }: SignedInUser): object {
    return { id, email, verified };
  }

  @Get('dashboard')
  @UseGuards(VerifiedGuard)
  dashboard(): object {
    return { message: 'Only verified users can read this.' };
  }
}
