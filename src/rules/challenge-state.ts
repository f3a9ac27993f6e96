import type {
  ChallengeStatus,
  DeliveryStatus,
  HostContext,
  Notice,
} from '../protocol/challenge.types';

/**
 * One email of a challenge. It has at most one live code, however often it is retried.
 * Format 1 lacks the optional fields.
 */
export interface IssuedMail {
  askedAt: number;
  /** Null once the code is dead. */
  codeDigest: string | null;
  codeExpiresAt: number;
  /** Someone guessed while its code was live, so a failed delivery does not refund it. */
  guessed: boolean;
  /** It failed for good and stopped counting against the limits. */
  refunded: boolean;
  /** The digests of its latest dead codes, to tell a person that theirs is an old one. */
  formerDigests?: string[];
  /** Send attempts that the server may have accepted. Each is counted before it starts, and uncounted if it is refused. */
  openTries?: number;
  /** A provider has reported a bounce. */
  bounced?: true;
}

/** A challenge as it is stored. storage/sql/challenge.entity.ts documents each field. */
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
  trusted: boolean | null;
  notice: Notice | null;
  context: HostContext;
  idempotencyDigest: string | null;
  hookBeats: number | null;
}

/** A challenge with the code of its newest email, which exists only in memory. */
export interface OutgoingMail {
  challenge: ChallengeState;
  otp: string;
}

export function newestMail(challenge: ChallengeState): IssuedMail {
  const mail = challenge.mails.at(-1);
  if (!mail) throw new Error('A stored challenge has no mail.');
  return mail;
}

export function withMail(
  challenge: ChallengeState,
  mailIndex: number,
  change: (mail: IssuedMail) => IssuedMail,
): ChallengeState {
  const mails = challenge.mails.map((mail, index) => (index === mailIndex ? change(mail) : mail));
  return { ...challenge, mails };
}
