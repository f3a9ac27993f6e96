import type { Type } from '@nestjs/common';
import type { EmailVerificationErrorCode } from '../../protocol/error-codes';
import { ChallengeResponse, IssuedResponse, ProofResponse } from '../routes/response.dto';

export interface Operation {
  summary: string;
  status: number;
  response: { description: string; type?: Type };
  errors: EmailVerificationErrorCode[];
}

const ANY_ROUTE = [
  'request_invalid',
  'https_required',
  'rate_limited',
  'store_unavailable',
] as const;
const ANY_MAIL = ['email_undeliverable', 'cooldown', 'send_limit', 'mail_unavailable'] as const;
const NOT_PENDING = ['token_invalid', 'already_verified', 'attempts_exhausted'] as const;

export const OPERATIONS = {
  request: {
    summary: 'Mail a code, and get the token that goes with it',
    status: 202,
    response: { description: 'The challenge and its token.', type: IssuedResponse },
    errors: [...ANY_ROUTE, ...ANY_MAIL, 'email_invalid', 'purpose_unknown', 'sign_in_required'],
  },
  resend: {
    summary: 'Mail a fresh code for the same token',
    status: 202,
    response: { description: 'The challenge.', type: ChallengeResponse },
    errors: [...ANY_ROUTE, ...ANY_MAIL, ...NOT_PENDING, 'resends_exhausted'],
  },
  verify: {
    summary: 'Trade the token and the code for a proof',
    status: 200,
    response: { description: 'The verified address and its proof.', type: ProofResponse },
    errors: [...ANY_ROUTE, ...NOT_PENDING, 'otp_malformed', 'otp_incorrect', 'otp_expired'],
  },
  status: {
    summary: 'Read a challenge',
    status: 200,
    response: { description: 'The challenge.', type: ChallengeResponse },
    errors: [...ANY_ROUTE, 'token_invalid'],
  },
  cancel: {
    summary: 'End a challenge',
    status: 204,
    response: { description: 'The token and its codes no longer work.' },
    errors: [...ANY_ROUTE, 'token_invalid', 'already_verified'],
  },
} satisfies Record<string, Operation>;
