import { hasCode, isTransient, localError, throwIfAborted } from './client.error';
import type { CurrentChallenge } from './current-challenge';
import type { FlowParts } from './flow-parts';
import type { ProofSource } from './flow.types';
import { timestampIn } from './progress';

const RETRY_DELAYS_MS = [300, 1000, 3000];

/** Trades a code for the proof. A lost response costs neither the proof nor a second attempt. */
export async function submitCode(
  { challenge, proofOrigin }: FlowParts,
  code: string,
  signal: AbortSignal,
  source: ProofSource = 'code',
): Promise<void> {
  const isNewlyTyped = source === 'code' && !challenge.progress?.sentCode;
  try {
    await verifyWithRetries(challenge, code, signal);
  } catch (error) {
    const isTooLate = isNewlyTyped && hasCode(error, 'already_verified');
    if (isTooLate && (await wasUsedInOtherBrowser(challenge, signal))) return;
    throw error;
  }
  proofOrigin.note(challenge.progress?.proof, source);
}

/** Forgets a refused code, which is no longer a sign that this browser has verified, and asks again. */
async function wasUsedInOtherBrowser(
  challenge: CurrentChallenge,
  signal: AbortSignal,
): Promise<boolean> {
  if (!challenge.progress?.canFinishElsewhere) return false;
  await challenge.update({ sentCode: undefined });
  await challenge.readStatus(signal);
  return challenge.isVerifiedInOtherBrowser;
}

async function verifyWithRetries(
  challenge: CurrentChallenge,
  code: string,
  signal: AbortSignal,
): Promise<void> {
  const unanswered = challenge.progress?.sentCode;
  for (let retries = 0; ; retries++) {
    try {
      if (retries > 0 || unanswered) await challenge.readStatus(signal);
      return await verify(challenge, code, signal);
    } catch (error) {
      // The code before this one was right, and only its response was lost.
      if (hasCode(error, 'already_verified') && unanswered && unanswered !== code) {
        return verify(challenge, unanswered, signal);
      }
      if (hasCode(error, 'already_verified')) await rejectIfMistyped(challenge, code, signal);
      const delayMs = RETRY_DELAYS_MS[retries];
      if (!isTransient(error) || delayMs === undefined || signal.aborted) throw error;
      await new Promise((resolve) => setTimeout(resolve, delayMs));
    }
  }
}

async function verify(
  challenge: CurrentChallenge,
  code: string,
  signal: AbortSignal,
): Promise<void> {
  throwIfAborted(signal);
  const { progress } = challenge;
  if (progress?.wrongCodes.includes(code)) {
    throw localError('otp_incorrect', { attempts_remaining: progress.attemptsRemaining });
  }
  // Stored first, so that a reload can repeat the call.
  await challenge.update({ sentCode: code });
  try {
    const { proof, proofExpiresIn } = await challenge.verify(code, signal);
    await challenge.update({ proof, endsAt: timestampIn(proofExpiresIn) });
  } catch (error) {
    if (hasCode(error, 'otp_incorrect')) {
      await recordWrongCode(challenge, code, error.details.attempts_remaining);
    } else if (hasCode(error, 'otp_expired', 'otp_malformed')) {
      await challenge.update({ sentCode: undefined });
      // The email may have bounced, or the code have grown.
      await challenge.readStatus(signal);
    }
    throw error;
  }
}

async function recordWrongCode(
  challenge: CurrentChallenge,
  code: string,
  attemptsLeft: number | undefined,
): Promise<void> {
  const { progress } = challenge;
  if (!progress) return;
  const attemptsRemaining = attemptsLeft ?? progress.attemptsRemaining - 1;
  const wrongCodes = [...progress.wrongCodes, code];
  await challenge.update({ sentCode: undefined, wrongCodes, attemptsRemaining });
  if (attemptsRemaining <= 0) throw localError('attempts_exhausted');
}

/** After another tab has verified, a typo is `already_verified` too. Unlike a spent proof, it costs an attempt. */
async function rejectIfMistyped(
  challenge: CurrentChallenge,
  code: string,
  signal: AbortSignal,
): Promise<void> {
  const before = challenge.progress?.attemptsRemaining ?? 0;
  await challenge.readStatus(signal);
  const { attemptsRemaining: left = 0, otpLength } = challenge.progress ?? {};
  if (left > 0 && (left < before || code.length !== otpLength)) {
    await challenge.update({ sentCode: undefined });
    throw localError('otp_incorrect', { attempts_remaining: left });
  }
}
