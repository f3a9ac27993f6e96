import type { Verification } from '../../flows/flow.types';
import type { Challenge } from '../../protocol/challenge.types';
import { ERRORS } from '../../protocol/error-codes';
import { ApiProperty, ApiSchema } from '../openapi/schema';
import { ApiToken } from './request.dto';

const COUNT = { type: 'integer', minimum: 0 };
const OPTIONAL = { required: false };

@ApiSchema('ChallengeAnswer')
export class ChallengeResponse {
  @ApiProperty('', { enum: ['pending', 'verified', 'locked'] }) status!: Challenge['status'];
  @ApiProperty('', { enum: ['pending', 'sent', 'failed'] }) delivery!: Challenge['delivery'];
  @ApiProperty('The normalised address.') email!: string;
  @ApiProperty('Letters that the email shows too. No secret.') reference!: string;
  @ApiProperty('Digits in the code.', COUNT) otp_length!: number;
  @ApiProperty('Seconds until the last live code expires.', COUNT) otp_expires_in!: number;
  @ApiProperty('Seconds until the token expires.', COUNT) token_expires_in!: number;
  @ApiProperty('Wrong guesses left.', COUNT) attempts_remaining!: number;
  @ApiProperty('Resends left.', COUNT) resends_remaining!: number;
  @ApiProperty('Seconds until the cooldown is over.', COUNT) resend_in!: number;
}

@ApiSchema('IssuedAnswer')
export class IssuedResponse extends ChallengeResponse {
  @ApiToken email_otp_verification_token?: string;
  @ApiProperty('On a purpose for signed-in users: whether the user already had this challenge.', {
    type: 'boolean',
    ...OPTIONAL,
  })
  resumed?: boolean;
}

@ApiSchema('ProofAnswer')
export class ProofResponse {
  @ApiProperty('The normalised address.') email!: string;
  @ApiProperty('What it was verified for.') purpose!: string;
  @ApiProperty('Good for one request to a route of the app.') email_verification_proof!: string;
  @ApiProperty('Seconds until the proof expires.', COUNT) proof_expires_in!: number;
}

@ApiSchema('ErrorDetails')
class ErrorDetails {
  @ApiProperty('The field at fault.', OPTIONAL) field?: string;
  @ApiProperty('Wrong guesses left.', { ...COUNT, ...OPTIONAL }) attempts_remaining?: number;
  @ApiProperty('The code was an earlier one of this challenge.', { type: 'boolean', ...OPTIONAL })
  superseded?: boolean;
  @ApiProperty('Seconds to wait.', { ...COUNT, ...OPTIONAL }) retry_after?: number;
}

@ApiSchema('ErrorAnswer')
export class ErrorResponse {
  @ApiProperty('', { type: 'integer' }) statusCode!: number;
  @ApiProperty() error!: string;
  @ApiProperty() message!: string;
  @ApiProperty('', { enum: Object.keys(ERRORS) }) errorCode!: string;
  @ApiProperty('', { type: ErrorDetails }) details!: ErrorDetails;
}

export function toChallengeResponse(challenge: Challenge): ChallengeResponse {
  return {
    status: challenge.status,
    delivery: challenge.delivery,
    email: challenge.email,
    reference: challenge.reference,
    otp_length: challenge.otpLength,
    otp_expires_in: challenge.otpExpiresIn,
    token_expires_in: challenge.tokenExpiresIn,
    attempts_remaining: challenge.attemptsRemaining,
    resends_remaining: challenge.resendsRemaining,
    resend_in: challenge.resendIn,
  };
}

/** Leaves `userId` out: only the app needs to know it. */
export function toProofResponse(verification: Verification): ProofResponse {
  const { email, purpose, proof, proofExpiresIn } = verification;
  return { email, purpose, email_verification_proof: proof, proof_expires_in: proofExpiresIn };
}
