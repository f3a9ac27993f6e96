import type { Api } from './api';
import { isFinal, localError, throwIfAborted } from './client.error';
import type { FlowParts } from './flow-parts';
import { isForeign } from './page-load';
import { timestampIn } from './progress';
import type { Snapshot } from './progress-store';
import { submitCode } from './submit-code';

/** Learns what has happened while the page was away: a verification whose response was lost, or a proof's use. */
export async function refresh(parts: FlowParts, signal: AbortSignal): Promise<void> {
  const { api, store, challenge, options } = parts;
  const { progress } = challenge;
  if (!progress?.sentCode) return challenge.readStatus(signal);
  if (!progress.proof) return submitCode(parts, progress.sentCode, signal);
  const snapshot = { progress, ...(await store.secrets()) };
  try {
    await challenge.update({ endsAt: await checkProof(api, snapshot, signal) });
  } catch (error) {
    const post = options.postStatus?.();
    if (post && isFinal(error)) {
      challenge.droppedProof = { snapshot, wasRefused: post === 'refused' };
    }
    await challenge.endIfFinal(error);
  }
}

/** As `refresh`, but a challenge that has ended leaves no error and no address. */
export async function refreshOrForget(parts: FlowParts, signal: AbortSignal): Promise<void> {
  const { challenge } = parts;
  try {
    await refresh(parts, signal);
  } catch (error) {
    if (!isFinal(error)) throw error;
    await challenge.end(error);
  }
  if (!challenge.progress && !signal.aborted) challenge.email = '';
}

/** Asks whether the challenge or the proof that the page shows has changed. It submits no new code. */
export async function recheck(
  parts: FlowParts,
  signal: AbortSignal,
  isPoll?: boolean,
): Promise<void> {
  const { challenge, store, options } = parts;
  const { progress } = challenge;
  if (!progress) return recoverProof(parts, signal);
  if (progress.setAside) return;
  if (!progress.proof) {
    await challenge.readStatus(signal, isPoll);
    // This tab may be the one that verified, and have lost the response.
    const sentCode = challenge.isVerifiedElsewhere && challenge.progress?.sentCode;
    if (sentCode) await submitCode(parts, sentCode, signal);
    return;
  }
  // A proof counts as spent while the app's handler runs.
  if (options.postStatus?.() === 'pending') return;
  // Without a key the server repeats no proof, so a good one would look spent.
  const canAsk = (await store.secrets()).idempotencyKey;
  if (canAsk) await refresh(parts, signal);
  const isConfirmed = canAsk && challenge.progress;
  // A proof that was spent in time, and not refused, needs no error.
  const needsError = challenge.droppedProof?.wasRefused || Date.now() >= progress.endsAt;
  if (!isConfirmed && needsError) throw localError('proof_invalid');
}

/** Takes a dropped proof back if the app's handler has returned it. */
async function recoverProof({ api, challenge }: FlowParts, signal: AbortSignal): Promise<void> {
  if (!challenge.droppedProof) return;
  const { snapshot, wasRefused } = challenge.droppedProof;
  if (isForeign(snapshot.progress, challenge.page)) return;
  const isUnspent = await checkProof(api, snapshot, signal).then(
    () => true,
    () => false,
  );
  throwIfAborted(signal);
  if (isUnspent) {
    challenge.droppedProof = undefined;
    await challenge.accept(snapshot);
  } else if (wasRefused) throw localError('proof_invalid');
}

/** Takes another tab's proof, unless the server says that it is spent. Says whether it was taken. */
export async function acceptProof(
  { api, challenge }: FlowParts,
  snapshot: Snapshot,
  signal: AbortSignal,
): Promise<boolean> {
  const isSpent = await checkProof(api, snapshot, signal).then(() => false, isFinal);
  throwIfAborted(signal);
  if (!isSpent) await challenge.accept(snapshot);
  // A tab that only shows the link may have another challenge, which this error would end.
  else if (snapshot.progress.reference === challenge.progress?.reference) {
    throw localError('already_verified');
  }
  return !isSpent;
}

/** Sends the code again, since the server repeats a proof only while it is unspent. Resolves with the proof's end. */
async function checkProof(
  api: Api,
  { progress: { reference, sentCode, endsAt }, ...secrets }: Snapshot,
  signal: AbortSignal,
): Promise<number> {
  if (!sentCode) return endsAt;
  if (!secrets.token) {
    // The cookie may by now hold another challenge's token, and that one must lose no attempt.
    const inCookie = await api.status(undefined, signal).catch((error: unknown) => {
      if (!isFinal(error)) throw error;
    });
    if (inCookie && inCookie.reference !== reference) return endsAt;
  }
  return timestampIn((await api.verify(secrets, sentCode, signal)).proofExpiresIn);
}
