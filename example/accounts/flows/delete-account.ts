import {
  ConflictException,
  Controller,
  Delete,
  Headers,
  Ip,
  Post,
  UseGuards,
} from '@nestjs/common';
import {
  EmailVerificationService,
  RequireVerifiedEmail,
  VerificationPurpose,
  VerifiedEmail,
  type PurposeHandler,
  type VerifiedAddress,
} from 'nestjs-email-verification';
import { CurrentUser, VerifiedGuard, type AppRequest } from '../auth/guards.js';
import { SessionsService, type SignedInUser } from '../auth/sessions.service.js';
import { BodyDepthGuard, RouteThrottlerGuard } from '../request-limits.js';
import { UsersService } from '../users.service.js';

@VerificationPurpose('delete-account')
export class DeleteAccount implements PurposeHandler {
  currentUserId(request: AppRequest): string | undefined {
    return request.user?.id;
  }

  describeAction(): string {
    return 'Delete your account for good';
  }
}

@Controller()
@UseGuards(BodyDepthGuard)
export class DeleteAccountController {
  constructor(
    private readonly users: UsersService,
    private readonly sessions: SessionsService,
    private readonly verification: EmailVerificationService,
  ) {}

  @Post('me/deletion')
  @UseGuards(RouteThrottlerGuard, VerifiedGuard)
  async askForCode(
    @CurrentUser() { id, email, securityStamp }: SignedInUser,
    @Ip() client: string,
    @Headers('accept-language') locale?: string,
  ): Promise<{ verificationToken: string }> {
    const { token } = await this.verification.request({
      purpose: 'delete-account',
      userId: id,
      email,
      // `revoke` misses a challenge that is being opened at that moment. Its stamp ends it anyway.
      context: { securityStamp },
      // This account has proved the address, so strangers must not use up its emails.
      trusted: true,
      client,
      locale,
    });
    return { verificationToken: token };
  }

  @Delete('me')
  @UseGuards(VerifiedGuard)
  @RequireVerifiedEmail('delete-account')
  async delete(
    @CurrentUser() { id }: SignedInUser,
    @VerifiedEmail() { email, context }: VerifiedAddress,
  ): Promise<void> {
    // The stamp is the one from when the code was sent, so a reset since then keeps the account.
    const securityStamp = String(context?.securityStamp);
    if (!(await this.users.deleteIf({ id, email, securityStamp }))) {
      throw new ConflictException('Your account has changed meanwhile. Ask for a new code.');
    }
    // Challenges go first: a session without its user is dead already.
    await this.verification.revoke({ userId: id });
    await this.verification.revoke({ email });
    await this.sessions.endAll(id);
  }
}
