import type {
  ChallengeStatus,
  DeliveryStatus,
  HostContext,
  Notice,
} from '../protocol/challenge.types';

/** One mail of a challenge. It has one live code at most, however often it is tried. Format 1 lacks the optional fields. */
export interface IssuedMail {
  askedAt: number;
  /** Null once the code is dead. */
  codeDigest: string | null;
  codeExpiresAt: number;
  /** A guess was made while its code was live, so its quota is never given back. */
  guessed: boolean;
  /** It failed for good and stopped counting against the limits. */
  refunded: boolean;
  /** The digests of its latest dead codes, to tell a person that theirs is an old one. */
  formerDigests?: string[];
  /** Tries that may have been accepted. A try counts from before it starts until it is refused. */
  openTries?: number;
  /** A provider has reported that it came back. */
  bounced?: true;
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
  trusted: boolean | null;
  notice: Notice | null;
  context: HostContext;
  idempotencyDigest: string | null;
  hookBeats: number | null;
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

export function withMail(
  challenge: ChallengeState,
  mailIndex: number,
  change: (mail: IssuedMail) => IssuedMail,
): ChallengeState {
  const mails = challenge.mails.map((mail, index) => (index === mailIndex ? change(mail) : mail));
  return { ...challenge, mails };
}
