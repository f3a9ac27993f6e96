import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logUnexpected } from '../common/logger';
import { Purposes } from '../purposes/purposes';
import type { ChallengeState } from '../rules/challenge-state';
import { beat, completeHook, reopen } from '../rules/hook';
import { verifiedAddressOf } from '../rules/proof';
import { ChallengeRepository } from '../storage/challenge.repository';
import { Store } from '../storage/store';

const BEAT_MS = 1000;
const POLL_MS = 100;
// Longer than one statement may take, so that a slow write does not look like a dead process.
const DEAD_AFTER_MS = 5500;
const LONGEST_WAIT_MS = 25_000;

/**
 * Runs `onVerified` once for a verification, and again only if that run may not have completed. The
 * process that runs it raises `hookBeats` each second, and replays watch that number.
 */
@Injectable()
export class VerifiedHook {
  constructor(
    private readonly purposes: Purposes,
    private readonly store: Store,
    private readonly challenges: ChallengeRepository,
  ) {}

  /** Resolves once the run is recorded as complete, with the proof of `verified` stored. */
  async run(verified: ChallengeState): Promise<void> {
    const { id } = verified;
    const timer = setInterval(() => void this.beat(id).catch(logUnexpected), BEAT_MS).unref();
    try {
      await this.purposes.onVerified(verifiedAddressOf(verified));
    } catch (error) {
      await this.challenges.update(id, reopen).catch(logUnexpected);
      throw error;
    } finally {
      clearInterval(timer);
    }
    // The challenge may be gone: a hook can revoke all of its user's, this one included.
    await this.challenges.update(id, (stored) => completeHook(stored, verified));
  }

  /**
   * Waits for another caller's run. Resolves with false once that has completed or failed, and with
   * true if its process seems dead and this caller has taken the hook over.
   */
  async takeOverIfDead({ id, hookBeats }: ChallengeState): Promise<boolean> {
    const startedAt = performance.now();
    let beats = hookBeats;
    let lastBeatAt = startedAt;
    while (beats !== null) {
      const now = performance.now();
      if (now > lastBeatAt + DEAD_AFTER_MS && (await this.beat(id, beats))) return true;
      if (now > startedAt + LONGEST_WAIT_MS) {
        throw new EmailVerificationException('store_unavailable', {
          message: 'The verification is still being recorded. Repeat the request.',
        });
      }
      await sleep(POLL_MS);
      const latest = (await this.store.getChallenge(id))?.hookBeats ?? null;
      if (latest !== beats) lastBeatAt = performance.now();
      beats = latest;
    }
    return false;
  }

  private async beat(id: string, seen?: number): Promise<boolean> {
    return (await this.challenges.update(id, (stored) => beat(stored, seen))) !== undefined;
  }
}
