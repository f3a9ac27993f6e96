import {
  Body,
  Controller,
  Get,
  Post,
  UnauthorizedException,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { ThrottlerGuard } from '@nestjs/throttler';
import { normalizeEmail } from 'nestjs-email-verification';
import { LoginDto } from '../dto.js';
import { UsersService } from '../users.service.js';
import { CurrentUser, JwtGuard, OptionalJwtGuard, Public, VerifiedGuard } from './guards.js';
import { isPassword } from './passwords.js';
import { SessionsService, type SignedInUser, type SignIn } from './sessions.service.js';

@Controller()
export class SessionController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
  ) {}

  @Post('auth/login')
  @Public()
  @UseGuards(ThrottlerGuard)
  async login(@Body(ValidationPipe) { email, password }: LoginDto): Promise<SignIn> {
    const user = await this.users.findByEmail(normalizeEmail(email));
    const isRight = await isPassword(password, user?.passwordHash);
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
