import { randomUUID } from 'node:crypto';
import {
  Body,
  ConflictException,
  Controller,
  ForbiddenException,
  Get,
  Headers,
  HttpException,
  HttpStatus,
  Ip,
  NotFoundException,
  Param,
  ParseUUIDPipe,
  Post,
  ServiceUnavailableException,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import {
  EmailVerificationException,
  EmailVerificationService,
  normalizeEmail,
  RequireVerifiedEmail,
  VerificationPurpose,
  VerifiedEmail,
  type BeforeRequestContext,
  type BeforeRequestResult,
  type PurposeHandler,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { CurrentUser, Public, VerifiedGuard } from '../auth/guards.js';
import { PasswordAttemptsService } from '../auth/password-attempts.service.js';
import { hashPassword } from '../auth/passwords.js';
import { SessionsService, type SignedInUser, type SignIn } from '../auth/sessions.service.js';
import { Config } from '../config.js';
import { EmailDto, NewPasswordDto } from '../dto.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { AccountsStore } from '../storage/accounts.store.js';
import type { Invitation } from '../storage/records.js';
import { ADDRESS_TAKEN, emailKeyOf, UsersService } from '../users.service.js';

const LIFETIME_DAYS = 7;
const MAX_PER_INVITER = 20;

const daysAgo = (days: number): number => Date.now() - days * 86_400_000;

const tooMany = (message: string): HttpException =>
  new HttpException(message, HttpStatus.TOO_MANY_REQUESTS);

/** Says in the inviter's terms why the module refused the email. Other errors stay as they are. */
function explain(error: unknown): unknown {
  if (!(error instanceof EmailVerificationException)) return error;
  if (error.errorCode === 'send_limit') {
    return tooMany('This address has had too many invitations for one day. Try again tomorrow.');
  }
  return error.getStatus() === 503
    ? new ServiceUnavailableException('Invitations cannot be sent right now. Try again later.')
    : error;
}

@VerificationPurpose('accept-invitation')
export class AcceptInvitation implements PurposeHandler {
  // With no id: an address may have several invitations, and only the page knows which was opened.
  readonly link = (): string => `${this.config.appUrl}/invitation`;

  constructor(
    private readonly config: Config,
    private readonly store: AccountsStore,
  ) {}

  async beforeRequest({ email }: BeforeRequestContext): Promise<BeforeRequestResult> {
    const isInvited = await this.store.hasInvitationTo(emailKeyOf(email), daysAgo(LIFETIME_DAYS));
    return isInvited ? {} : { skipMail: true };
  }
}

@Controller('invitations')
@UseGuards(BodyDepthGuard)
export class InvitationController {
  constructor(
    private readonly config: Config,
    private readonly store: AccountsStore,
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
    private readonly verification: EmailVerificationService,
  ) {}

  @Post()
  @UseGuards(RouteThrottlerGuard, VerifiedGuard)
  async invite(
    @CurrentUser() inviter: SignedInUser,
    @Body(ValidationPipe) body: EmailDto,
    @Headers('accept-language') locale?: string,
  ): Promise<{ id: string }> {
    const [id, email, inviterId] = [randomUUID(), normalizeEmail(body.email), inviter.id];
    const invitation = { id, email, emailKey: emailKeyOf(email), inviterId, accepted: false };
    await this.store.insertInvitation({ ...invitation, createdAt: Date.now() });
    try {
      // Counted after the insert, so that requests which race cannot all pass.
      const today = await this.store.countInvitationsBy(inviterId, daysAgo(1));
      if (today > MAX_PER_INVITER) {
        throw tooMany(`You can send ${MAX_PER_INVITER} invitations a day. Try again tomorrow.`);
      }
      // The module stores the link readable, so it only names the invitation.
      const link = `${this.config.appUrl}/invitation?id=${id}`;
      await this.verification.notify({
        type: 'invitation',
        email,
        link,
        invitedBy: inviter.email,
        locale,
      });
    } catch (error) {
      await this.store.deleteInvitation(id);
      throw explain(error);
    }
    return { id };
  }

  /** Tells the invitation's page where the code must go. The id is no secret, and proves nothing. */
  @Get(':id')
  @Public()
  async show(@Param('id', ParseUUIDPipe) id: string): Promise<{ email: string }> {
    return { email: (await this.find(id)).email };
  }

  @Post(':id/accept')
  @Public()
  @UseGuards(RouteThrottlerGuard)
  @RequireVerifiedEmail('accept-invitation', { giveBack: 'on-4xx' })
  async accept(
    @Param('id', ParseUUIDPipe) id: string,
    @VerifiedEmail() { email }: VerifiedAddress,
    @Body(ValidationPipe) { password }: NewPasswordDto,
    @Ip() ip: string,
  ): Promise<SignIn> {
    const invitation = await this.find(id);
    if (invitation.email !== email) throw new ForbiddenException('This invitation is not yours.');
    if (invitation.accepted) throw new ConflictException('This invitation has been used.');

    const passwordHash = await hashPassword(password);
    // In this order, so that an account which a stranger registers right now is claimed too.
    const user =
      (await this.users.create({ email, passwordHash, verified: true })) ??
      (await this.users.claim({ email, verified: false }, passwordHash));
    if (!user) throw new ConflictException(ADDRESS_TAKEN);
    await this.store.markInvitationAccepted(id);
    await this.passwordAttempts.rememberNetwork(user, ip);
    return this.sessions.start(user);
  }

  private async find(id: string): Promise<Invitation> {
    const found = await this.store.findInvitation(id, daysAgo(LIFETIME_DAYS));
    if (!found) throw new NotFoundException('This invitation has expired, or never existed.');
    return found;
  }
}
