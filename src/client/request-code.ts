// The ways to get a code on its way: a request, a resend, or the app's own route.
import { NEW_CHALLENGE_FIELD } from '../protocol/wire-names';
import type { Issued } from './api';
import { hasCode, isTransient, localError, throwIfAborted } from './client.error';
import type { FlowParts } from './flow-parts';
import { supply } from './post';
import { isFor, isOutOfResends, isUsable } from './progress';
import { refresh } from './refresh';

/** Returns to the challenge that this address has, since a new one would spoil the code in hand. Else asks for one. */
export async function start(
  parts: FlowParts,
  typedEmail: string,
  signal: AbortSignal,
  wantsNewEmail: boolean,
): Promise<void> {
  const { challenge } = parts;
  const { progress } = challenge;
  const isShown = progress && isFor(progress, typedEmail);
  const isAtDeadEnd =
    isShown && (challenge.isVerifiedElsewhere || isOutOfResends(progress, Date.now()));
  if (wantsNewEmail && isAtDeadEnd) return requestAnother(parts, typedEmail, signal);
  challenge.email = typedEmail;
  if (await returnTo(parts, typedEmail, signal)) return;
  await challenge.setAside();
  await request(parts, typedEmail, signal);
}

export async function resend(parts: FlowParts, signal: AbortSignal): Promise<void> {
  const { challenge } = parts;
  if (challenge.isVerifiedInOtherBrowser) return requestAnother(parts, challenge.email, signal);
  try {
    await challenge.resend(signal);
  } catch (error) {
    // The challenge is kept, since its code can still give this tab the proof.
    if (hasCode(error, 'already_verified')) return refresh(parts, signal);
    // The email may have gone all the same, and its code may be longer.
    if (isTransient(error) || hasCode(error, 'resends_exhausted')) {
      await challenge.readStatus(signal);
    }
    throw error;
  }
}

/** Continues with a token from the app's own route. A page may give the same one at every load. */
export async function adopt(parts: FlowParts, token: string, signal: AbortSignal): Promise<void> {
  const { api, store, challenge } = parts;
  await challenge.read();
  const { progress } = challenge;
  if (!progress || token !== (await store.secrets()).token) {
    const found = await api.adopt(token, signal).catch(async (error: unknown) => {
      if (!signal.aborted) await challenge.setAside();
      throw error;
    });
    // A challenge can have two tokens. Only the one that sent the code can repeat the proof.
    if (!progress?.sentCode || progress.reference !== found.reference) {
      await replaceChallenge(parts, { challenge: found, token, canFinishElsewhere: true });
      if (found.status === 'locked') throw localError('attempts_exhausted');
      return;
    }
  }
  await challenge.update({ setAside: false });
  await challenge.bindToPage();
  await refresh(parts, signal);
}

/** Says whether this address has a challenge that can still be finished. */
async function returnTo(
  parts: FlowParts,
  typedEmail: string,
  signal: AbortSignal,
): Promise<boolean> {
  const { challenge } = parts;
  await challenge.read((stored) => isFor(stored, typedEmail) && isUsable(stored, Date.now()));
  if (!challenge.progress || !isFor(challenge.progress, typedEmail)) return false;
  await challenge.update({ setAside: false });
  await refresh(parts, signal).catch((error: unknown) => challenge.endIfFinal(error));
  throwIfAborted(signal);
  if (challenge.isVerifiedInOtherBrowser) return false;
  return !!challenge.progress && isUsable(challenge.progress, Date.now());
}

/** Asks for a new challenge in place of the one that is shown. If that is refused, the old one stays. */
function requestAnother(parts: FlowParts, typedEmail: string, signal: AbortSignal): Promise<void> {
  return request(parts, typedEmail, signal, { [NEW_CHALLENGE_FIELD]: true });
}

async function request(
  parts: FlowParts,
  typedEmail: string,
  signal: AbortSignal,
  extra?: object,
): Promise<void> {
  const { purpose, locale, fields } = parts.options;
  const input = {
    ...(await supply(fields)),
    ...extra,
    email: typedEmail,
    purpose,
    ...(locale && { locale }),
  };
  await replaceChallenge(parts, await parts.api.request(input, signal), typedEmail);
}

async function replaceChallenge(
  { challenge, store }: FlowParts,
  issued: Issued,
  typedEmail?: string,
): Promise<void> {
  const before = challenge.progress?.reference;
  const ending = challenge.isVerifiedElsewhere ? 'used' : 'replaced';
  await challenge.open(issued, typedEmail);
  if (before && before !== issued.challenge.reference) await store.past.add(before, ending);
}
