import { isDeepStrictEqual } from 'node:util';
import type { HostContext } from '../protocol/challenge.types';
import { isLive } from './challenge';
import type { ChallengeState } from './challenge-state';
import { liveDigests } from './codes';

/** Whether a user who asks again with this `context` can still finish with the email that they have, or will get. */
export function isResumable(challenge: ChallengeState, context: HostContext, now: number): boolean {
  // Without a due time, the email was an inline one whose process died.
  const isStillToBeSent = challenge.delivery === 'pending' && challenge.deliveryDueAt !== null;
  return (
    isLive(challenge, now) &&
    challenge.status === 'pending' &&
    challenge.attemptsRemaining > 0 &&
    (isStillToBeSent || liveDigests(challenge, now).length > 0) &&
    isDeepStrictEqual(challenge.context, context)
  );
}

/** Whether a link names this challenge. One that is verified or locked counts, so that the page can say so. */
export function isNamedByLink(challenge: ChallengeState, reference: string, now: number): boolean {
  return isLive(challenge, now) && challenge.reference === reference;
}
