import type { ChallengeState } from '../rules/challenge-state';

/** All that delivery needs of the mailbox's quota, which `flows/` keeps. */
export abstract class Refunds {
  /** Gives back the mail asked for at `askedAt`. Never rejects. */
  abstract refundMail(
    challenge: Pick<ChallengeState, 'id' | 'email'>,
    askedAt: number,
  ): Promise<void>;
}
