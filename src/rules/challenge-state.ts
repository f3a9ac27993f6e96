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
  /**
   * On the first email, once the challenge has been resumed: the random part of its further token.
   * It is kept here because every release preserves the fields of this JSON that it does not know.
   */
  tokenSeed?: string;
  /** On the first email: the challenge is an action's, so each of its emails must describe the action. */
  action?: true;
  /** The record is no challenge, but a notification. `notification.ts` says what it holds. */
  notification?: true;
}

/** A challenge as it is stored. Timestamps are epoch milliseconds. */
export interface ChallengeState {
  /** SHA-256 of the first token, in hex. */
  id: string;
  /** Grows with each change, so that a write based on a stale read misses. */
  version: number;
  /** The normalised address. */
  email: string;
  /** What the address is being verified for. */
  purpose: string;
  /** The app's user, if it named one. */
  userId: string | null;
  /** The language of its emails. */
  locale: string;
  /** The letters shown in the email and by the client. */
  reference: string;
  /** Opened with `skipMail` or `notice`: no code is sent, and none works. */
  decoy: boolean;
  /** Digits in its live codes. */
  otpLength: number;
  /** Whether the code is still awaited. */
  status: ChallengeStatus;
  /** Wrong guesses left. */
  attemptsRemaining: number;
  /** Resends left. */
  resendsRemaining: number;
  /** Its emails, oldest first, each with the keyed digest of its code. */
  mails: IssuedMail[];
  /** When the token stops working. */
  tokenExpiresAt: number;
  /** What became of the newest email. */
  delivery: DeliveryStatus;
  /** Failed send attempts of the newest email. */
  deliveryTries: number;
  /** The random id of the latest lease that a process took on the newest email. */
  deliveryLease: string | null;
  /** When any process may try the email: the end of a lease, or of a back-off. */
  deliveryDueAt: number | null;
  /** When the right code was entered. */
  verifiedAt: number | null;
  /** The keyed digest of the proof. */
  proofDigest: string | null;
  /** When the proof stops working. */
  proofExpiresAt: number | null;
  /** Whether the proof has been spent. */
  proofUsed: boolean;
  /** When token and proof have both expired. */
  purgeAt: number;
  /** Whether its emails draw on `limits.trusted`. */
  trusted: boolean | null;
  /** What a decoy's email says in place of a code. */
  notice: Notice | null;
  /** The app's own JSON. */
  context: HostContext;
  /** The keyed digest of the idempotency key that verified it. */
  idempotencyDigest: string | null;
  /** Set until a run of `onVerified` has completed. The process that runs it raises this each second. */
  hookBeats: number | null;
}

/** A challenge with the code of its newest email, which exists only in memory. A notification has an empty code. */
export interface OutgoingMail {
  challenge: ChallengeState;
  otp: string;
}

export function newestMail(challenge: ChallengeState): IssuedMail {
  const mail = challenge.mails.at(-1);
  if (!mail) throw new Error('A stored challenge has no mail.');
  return mail;
}

/** Whether the challenge was opened for an action. Its purpose's class may differ by now, or be missing. */
export function isForAction({ mails }: ChallengeState): boolean {
  return mails[0]?.action === true;
}

export function newestFirst(challenges: ChallengeState[]): ChallengeState[] {
  const openedAt = ({ mails }: ChallengeState): number => mails[0]?.askedAt ?? 0;
  return challenges.toSorted((a, b) => openedAt(b) - openedAt(a));
}

export function withMail(
  challenge: ChallengeState,
  mailIndex: number,
  change: (mail: IssuedMail) => IssuedMail,
): ChallengeState {
  const mails = challenge.mails.map((mail, index) => (index === mailIndex ? change(mail) : mail));
  return { ...challenge, mails };
}
