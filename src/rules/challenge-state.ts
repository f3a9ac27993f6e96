import type { ChallengeStatus, DeliveryStatus } from '../common/challenge.types';

/** One mail of a challenge. It has one code at most, however often it is tried. */
export interface IssuedMail {
  askedAt: number;
  /** Null once the code is dead. */
  codeDigest: string | null;
  codeExpiresAt: number;
  /** A guess was made while its code was live, so its quota is never given back. */
  guessed: boolean;
  /** It failed for good and stopped counting against the limits. */
  refunded: boolean;
}

/** A challenge as it is stored. The entity documents each field. */
export interface ChallengeState {
  id: string;
  version: number;
  email: string;
  purpose: string;
  userId: string | null;
  locale: string;
  reference: string;
  decoy: boolean;
  otpLength: number;
  status: ChallengeStatus;
  attemptsRemaining: number;
  resendsRemaining: number;
  mails: IssuedMail[];
  tokenExpiresAt: number;
  delivery: DeliveryStatus;
  deliveryTries: number;
  deliveryLease: string | null;
  deliveryDueAt: number | null;
  verifiedAt: number | null;
  proofDigest: string | null;
  proofExpiresAt: number | null;
  proofUsed: boolean;
  purgeAt: number;
}

/** A challenge with the code of its newest mail, which exists only in memory. */
export interface OutgoingMail {
  challenge: ChallengeState;
  otp: string;
}

export function newestMail(challenge: ChallengeState): IssuedMail {
  const mail = challenge.mails.at(-1);
  if (!mail) throw new Error('A stored challenge has no mail.');
  return mail;
}
