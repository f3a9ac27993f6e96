import { randomUUID } from 'node:crypto';
import {
  Body,
  ConflictException,
  Controller,
  ForbiddenException,
  Get,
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
import { InjectRepository } from '@nestjs/typeorm';
import {
  normalizeEmail,
  RequireVerifiedEmail,
  VerificationPurpose,
  VerifiedEmail,
  type BeforeRequestContext,
  type BeforeRequestResult,
  type PurposeHandler,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { MoreThan, Repository, type FindOperator } from 'typeorm';
import { CurrentUser, Public, VerifiedGuard } from '../auth/guards.js';
import { PasswordAttemptsService } from '../auth/password-attempts.service.js';
import { hashPassword } from '../auth/passwords.js';
import { SessionsService, type SignedInUser, type SignIn } from '../auth/sessions.service.js';
import { Config } from '../config.js';
import { EmailDto, NewPasswordDto } from '../dto.js';
import { Invitation } from '../entities.js';
import { Mailer } from '../mailer.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { ADDRESS_TAKEN, emailKeyOf, UsersService } from '../users.service.js';

const LIFETIME_DAYS = 7;
const MAX_PER_INVITER = 20;
const MAX_PER_MAILBOX = 10;

const inLastDays = (days: number): FindOperator<number> => MoreThan(Date.now() - days * 86_400_000);

/** Drops what reaches the same mailbox: a `+tag`, and at Gmail the dots and the second domain. */
function mailboxOf(email: string): string {
  const [name = '', domain = ''] = email.replace(/(?<!^)\+.*@/, '@').split('@');
  const isGmail = ['gmail.com', 'googlemail.com'].includes(domain);
  return isGmail ? `${name.replaceAll('.', '')}@gmail.com` : `${name}@${domain}`;
}

@VerificationPurpose('accept-invitation')
export class AcceptInvitation implements PurposeHandler {
  // With no id: an address may have several invitations, and only the page knows which was opened.
  readonly link = (): string => `${this.config.appUrl}/invitation`;

  constructor(
    private readonly config: Config,
    @InjectRepository(Invitation) private readonly invitations: Repository<Invitation>,
  ) {}

  async beforeRequest({ email }: BeforeRequestContext): Promise<BeforeRequestResult> {
    const where = { emailKey: emailKeyOf(email), createdAt: inLastDays(LIFETIME_DAYS) };
    return (await this.invitations.existsBy(where)) ? {} : { skipMail: true };
  }
}

@Controller('invitations')
@UseGuards(BodyDepthGuard)
export class InvitationController {
  constructor(
    private readonly config: Config,
    @InjectRepository(Invitation) private readonly invitations: Repository<Invitation>,
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly passwordAttempts: PasswordAttemptsService,
    private readonly mailer: Mailer,
  ) {}

  @Post()
  @UseGuards(RouteThrottlerGuard, VerifiedGuard)
  async invite(
    @CurrentUser() inviter: SignedInUser,
    @Body(ValidationPipe) body: EmailDto,
  ): Promise<{ id: string }> {
    const [id, email, inviterId] = [randomUUID(), normalizeEmail(body.email), inviter.id];
    const invitation = { id, email, emailKey: emailKeyOf(email), inviterId, accepted: false };
    await this.invitations.insert({ ...invitation, createdAt: Date.now() });
    // Counted after the insert, so that requests which race cannot all pass.
    const today = await this.invitations.findBy({ createdAt: inLastDays(1) });
    const byInviter = today.filter((other) => other.inviterId === inviterId);
    const toMailbox = today.filter((other) => mailboxOf(other.email) === mailboxOf(email));
    if (byInviter.length > MAX_PER_INVITER || toMailbox.length > MAX_PER_MAILBOX) {
      await this.invitations.delete({ id });
      throw new HttpException('Too many invitations for one day.', HttpStatus.TOO_MANY_REQUESTS);
    }
    const text = `${inviter.email} has invited you:\n\n${this.config.appUrl}/invitation?id=${id}\n`;
    if (!(await this.mailer.send(email, 'You are invited', text))) {
      await this.invitations.delete({ id });
      throw new ServiceUnavailableException('The invitation could not be sent.');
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
    await this.invitations.update({ id }, { accepted: true });
    await this.passwordAttempts.rememberNetwork(user, ip);
    return this.sessions.start(user);
  }

  private async find(id: string): Promise<Invitation> {
    const found = await this.invitations.findOneBy({ id, createdAt: inLastDays(LIFETIME_DAYS) });
    if (!found) throw new NotFoundException('This invitation has expired, or never existed.');
    return found;
  }
}
