import type { Challenge } from '../protocol/challenge.types';

/** What passes unchanged from the server's challenge to the page. */
type ChallengeFields = Pick<
  Challenge,
  'email' | 'reference' | 'otpLength' | 'delivery' | 'attemptsRemaining' | 'resendsRemaining'
>;

/** What a flow stores of its challenge, and so what survives a reload. */
export interface Progress extends ChallengeFields {
  typedEmail: string;
  expiresAt: number;
  resendAt: number;
  /** When the token, or else the proof, expires. */
  endsAt: number;
  wrongCodes: string[];
  /** The last code that was sent and not refused: it is right, or its response was lost. */
  sentCode?: string;
  proof?: string;
  /** The person has gone back to the address, and may yet return. */
  setAside?: boolean;
  /** The element's `email` when the challenge began. */
  pageEmail?: string;
  /** It is a signed-in user's, or was handed over, so another browser may verify it. */
  canFinishElsewhere?: true;
  /** The `id` of the entry in `localStorage` that this progress depends on. */
  sharedId?: string;
}

/** Where a challenge stands in this tab. It is derived from the progress, and never stored. */
export type Phase = 'awaiting code' | 'code unanswered' | 'verified' | 'set aside';

export function phaseOf({ setAside, proof, sentCode }: Progress): Phase {
  if (setAside) return 'set aside';
  if (proof) return 'verified';
  return sentCode ? 'code unanswered' : 'awaiting code';
}

export function timestampIn(seconds: number): number {
  return Date.now() + seconds * 1000;
}

/** The progress after the server has shown the challenge. */
export function withChallenge(
  before: Pick<Progress, 'typedEmail' | 'wrongCodes'> & Partial<Progress>,
  challenge: Challenge,
): Progress {
  const progress: Progress = {
    ...before,
    ...fieldsOf(challenge),
    // Once another tab has verified, no code is live, but the same code still gives this tab the proof.
    expiresAt:
      (challenge.status === 'verified' && before.expiresAt) || timestampIn(challenge.otpExpiresIn),
    resendAt: timestampIn(challenge.resendIn),
    endsAt: timestampIn(challenge.tokenExpiresIn),
  };
  // An attempt has gone, so the code whose response was lost was wrong.
  const wasWrong =
    challenge.status !== 'verified' &&
    challenge.attemptsRemaining < (before.attemptsRemaining ?? 0);
  return wasWrong ? withWrongCode(progress) : progress;
}

function withWrongCode({ sentCode, ...progress }: Progress): Progress {
  return sentCode ? { ...progress, wrongCodes: [...progress.wrongCodes, sentCode] } : progress;
}

export function isFor(
  { email, typedEmail = email }: { email: string; typedEmail?: string },
  typed: string,
): boolean {
  const loosely = (address: string): string =>
    address
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s\p{Cf}]|\.\s*$/gu, '');
  return [email, typedEmail].map(loosely).includes(loosely(typed));
}

/** Whether the person can still finish with the email that they have, or that is on its way. */
export function isUsable({ proof, delivery, expiresAt }: Progress, now: number): boolean {
  return proof !== undefined || (delivery !== 'failed' && now < expiresAt);
}

/** Whether the only way to another email is a new challenge, although this one's code is live. */
export function isOutOfResends(progress: Progress, now: number): boolean {
  return progress.resendsRemaining === 0 && !progress.proof && isUsable(progress, now);
}

/** Storage may hold anything, such as what a later release wrote. */
export function isProgress(value: unknown): value is Progress {
  const { email, typedEmail, wrongCodes } = Object(value) as Partial<Progress>;
  return typeof email === 'string' && typeof typedEmail === 'string' && Array.isArray(wrongCodes);
}

export function fieldsOf(source: ChallengeFields): ChallengeFields {
  const { email, reference, otpLength, delivery, attemptsRemaining, resendsRemaining } = source;
  return { email, reference, otpLength, delivery, attemptsRemaining, resendsRemaining };
}
