import { timingSafeEqual } from 'node:crypto';
import { withMail, type ChallengeState } from './challenge-state';
import { boundSecret } from './codes';
import { base64url, challengeIdOfHandle, handleOf } from './handle';
import type { Keyring } from './keyring';
import { challengeIdOf, newSecret } from './secrets';

// A challenge's first token is 43 characters, and its digest is the challenge's id. A resumed challenge
// also has a further token: that id, then a keyed digest of a random seed that is stored and never mailed.
const FURTHER_TOKEN = /^[\w-]{86}$/;

/** The id of the challenge that a token claims to be for. Check the claim with `ifTokenFits`. */
export function challengeIdOfToken(token: string): string {
  return (FURTHER_TOKEN.test(token) && challengeIdOfHandle(token)) || challengeIdOf(token);
}

/** The challenge that was read by `challengeIdOfToken`, or undefined if the token is not its own. */
export function ifTokenFits(
  stored: ChallengeState | undefined,
  token: string,
  keyring: Keyring,
): ChallengeState | undefined {
  if (!stored || !FURTHER_TOKEN.test(token)) return stored;
  const seed = stored.mails[0]?.tokenSeed;
  if (seed === undefined) return undefined;
  const fits = keyring
    .digests(boundSecret('token', stored, seed))
    .some((digest) => timingSafeEqual(Buffer.from(tokenFrom(stored, digest)), Buffer.from(token)));
  return fits ? stored : undefined;
}

/** Gives a challenge its further token. The challenge changes only the first time: store it then. */
export function withFurtherToken(
  stored: ChallengeState,
  keyring: Keyring,
): { challenge: ChallengeState; token: string } {
  const storedSeed = stored.mails[0]?.tokenSeed;
  const tokenSeed = storedSeed ?? newSecret();
  return {
    challenge: storedSeed ? stored : withMail(stored, 0, (mail) => ({ ...mail, tokenSeed })),
    token: tokenFrom(stored, keyring.digest(boundSecret('token', stored, tokenSeed))),
  };
}

function tokenFrom({ id }: ChallengeState, digest: string): string {
  return handleOf(id, base64url(digest));
}
