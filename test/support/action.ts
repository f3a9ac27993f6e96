// An action, with a route that spends its proof. The "session" is a header that names the user.
import { Body, Controller, Post } from '@nestjs/common';
import { RequireVerifiedEmail, VerificationPurpose, VerifiedEmail } from '../../src';

/** The class of `payout`, with these further members. */
export function payoutPurpose(members = {}) {
  @VerificationPurpose('payout')
  class Payout {
    currentUserId({ headers }) {
      return headers['x-user'];
    }
    describeAction({ context }) {
      return `Send ${context.amount} EUR to ${context.payee}`;
    }
  }
  Object.assign(Payout.prototype, members);
  return Payout;
}

@Controller()
export class PayoutController {
  @Post('payouts')
  @RequireVerifiedEmail('payout')
  pay(@VerifiedEmail() { userId, context }, @Body() body) {
    if (body.fails) throw new Error('The bank has not answered.');
    return { userId, ...context };
  }
}
