import { isFinal, localError } from './client.error';
import type { FlowParts } from './flow-parts';
import { timestampIn } from './progress';
import { submitCode } from './submit-code';

/** Learns what has happened while the page was away: a verification whose response was lost, or a proof's use. */
export async function refresh(parts: FlowParts, signal: AbortSignal): Promise<void> {
  const { challenge } = parts;
  const { proof, sentCode } = challenge.progress ?? {};
  if (!sentCode) return challenge.readStatus(signal);
  if (!proof) return submitCode(parts, sentCode, signal);
  // The server repeats a proof only while it is unspent.
  try {
    const { proofExpiresIn } = await challenge.verify(sentCode, signal);
    await challenge.update({ endsAt: timestampIn(proofExpiresIn) });
  } catch (error) {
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

/** Asks whether the challenge or the proof has changed with no action of the person's. */
export async function poll(parts: FlowParts, signal: AbortSignal): Promise<void> {
  const { challenge, store } = parts;
  const { progress } = challenge;
  if (!progress) return;
  if (!progress.proof) return challenge.readStatus(signal);
  // Without a key the server repeats no proof, so a good one would look spent.
  const canAsk = (await store.secrets()).idempotencyKey;
  if (canAsk) await refresh(parts, signal);
  const isConfirmed = canAsk && challenge.progress;
  // A proof that was spent in time needs no error.
  if (!isConfirmed && Date.now() >= progress.endsAt) throw localError('proof_invalid');
}
