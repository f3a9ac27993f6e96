import type { Verification } from '../flows/flow.types';
import type { Challenge } from '../common/challenge.types';

export const TOKEN_FIELD = 'email_otp_verification_token';
export const PROOF_FIELD = 'email_verification_proof';
export const PROOF_HEADER = 'Email-Verification-Proof';

export function challengeToJson(challenge: Challenge): object {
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

/** Leaves `userId` out: that is the host's to know. */
export function verificationToJson({
  email,
  purpose,
  proof,
  proofExpiresIn,
}: Verification): object {
  return { email, purpose, [PROOF_FIELD]: proof, proof_expires_in: proofExpiresIn };
}
