import type { EntityManager } from 'typeorm';
import type { Challenge } from '../common/challenge.types';
import type { VerifiedAddress } from '../rules/proof';

/** The argument of `request`. */
export interface RequestInput {
  /** The address, as it was typed. */
  email: string;
  /** One of `purposes`; the first by default. */
  purpose?: string;
  /** A language tag, or a whole `Accept-Language` header. */
  locale?: string;
  /** Binds the challenge and its proof to a user. A number comes back as a string. */
  userId?: string | number;
  /** Who asks, such as `request.ip`, for `limits`. All calls without it count as one client. */
  client?: string;
  /** Makes a decoy: no mail goes and no code works, yet the answers look the same. */
  skipMail?: boolean;
}

/** The argument of `status` and `cancel`. */
export interface TokenInput {
  /** The token that `request` returned. */
  token: string;
}

/** The argument of `resend`. */
export interface ResendInput extends TokenInput, Pick<RequestInput, 'client'> {}

/** The argument of `verify`. */
export interface VerifyInput extends TokenInput {
  /** The code, as it was typed. */
  otp: string;
}

/** The argument of `consumeProof`. */
export interface ConsumeProofInput {
  /** The proof that `verify` returned. A missing one is `proof_invalid`. */
  proof: string | undefined;
  /** The purpose that the proof must be for. */
  purpose: string;
  /** If given, the address that it must be for. It is normalised first. */
  email?: string;
  /** If given, the user that it must be bound to. */
  userId?: string | number;
  /** Spends the proof in this manager's transaction, so that a rollback gives it back. */
  manager?: EntityManager;
}

/** What `request` returns. */
export interface IssuedChallenge extends Challenge {
  /** The caller's half of the secret. Send it only to the client that asked, over HTTPS. */
  token: string;
}

/** What `verify` returns. */
export interface Verification extends VerifiedAddress {
  /** Good for one `consumeProof` or one `@RequireVerifiedEmail` request. */
  proof: string;
  /** Seconds until the proof expires. */
  proofExpiresIn: number;
}
