import type { Challenge } from '../protocol/challenge.types';
import { hasCode } from './client.error';
import type { LinkProblem, Page } from './flow.types';
import type { Link } from './link';
import { isWanted } from './page-load';
import { isFor, type Progress } from './progress';

/** Why a challenge is of no more use. */
export type Ending = Exclude<LinkProblem, 'damaged'>;

/** A link that has not verified this page. */
export interface UnusedLink extends Link {
  /** Without one, its code may be live in another browser. */
  problem?: LinkProblem;
  /** Its challenge's address, if the server says that this is verified. */
  verifiedEmail?: string;
  /** The server looks for its challenge only once somebody has signed in. */
  needsSignIn?: boolean;
}

/** What a page knows once the server has found the signed-in user's challenge for its link. */
export interface LookUp {
  found: Pick<Challenge, 'status' | 'email' | 'otpExpiresIn'>;
  /** The other challenge that the tab has. */
  progress?: Progress;
  page?: Page;
  now: number;
}

/** Whether the tab continues with the challenge that was found, or else why not. */
export function judgeLookUp({ found, progress, page, now }: LookUp): Ending | 'continue' {
  // The user has corrected their address since.
  if (page?.isEmailFixed && page.email && !isFor(found, page.email)) return 'replaced';
  if (found.status === 'verified') return 'used';
  if (found.status === 'locked') return 'locked';
  // An expired code can be sent again, but that is no reason to give up a live one.
  const hasBetter = found.otpExpiresIn === 0 && progress && isWanted(progress, undefined, now);
  return hasBetter ? 'replaced' : 'continue';
}

/** What an error that ends a challenge says of its link. */
export function endingOf(error: unknown): Ending {
  if (hasCode(error, 'already_verified', 'proof_invalid')) return 'used';
  return hasCode(error, 'attempts_exhausted') ? 'locked' : 'expired';
}
