import type { Verification } from '../flows/flow.types';
import type { Challenge } from '../protocol/challenge.types';
import { camelCase, PROOF_FIELD } from '../protocol/wire-names';

export const PROOF_HEADER = 'Email-Verification-Proof';

/** A field under its own name or in camelCase, as some clients and middleware spell it. */
export function fieldOf(body: unknown, name: string): unknown {
  const fields = Object(body) as Record<string, unknown>;
  return fields[name] ?? fields[camelCase(name)];
}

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
