import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { logUnexpected } from '../common/log-unexpected';
import { SETTINGS, type Settings } from '../options/settings';
import { reopen } from '../rules/challenge';
import type { ChallengeState } from '../rules/challenge-state';
import { verifiedAddressOf } from '../rules/proof';
import { ChallengeStore } from '../storage/challenge.store';
import { Store } from '../storage/store';

const BEAT_MS = 1000;
const POLL_MS = 100;
// Longer than one statement may take, so that a slow beat is not taken for death.
const DEAD_AFTER_MS = 5500;
const LONGEST_WAIT_MS = 25_000;

/**
 * Runs `onVerified` for a verification once, and again only if that run may not have finished. With an
 * idempotency key, the running process raises `hookBeats` each second, and repeats watch that number.
 */
@Injectable()
export class VerifiedHook {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly store: Store,
    private readonly challenges: ChallengeStore,
  ) {}

  /** Call it after the write, so that of many racing callers only the winner reaches the hook. */
  async run(challenge: ChallengeState): Promise<void> {
    const { id } = challenge;
    const isWatched = challenge.hookBeats !== null;
    const beats = isWatched
      ? setInterval(() => void this.beat(id).catch(logUnexpected), BEAT_MS).unref()
      : undefined;
    try {
      await this.settings.onVerified?.(verifiedAddressOf(challenge));
    } catch (error) {
      await this.takeBack(id, isWatched).catch(logUnexpected);
      throw error;
    } finally {
      clearInterval(beats);
    }
    if (isWatched) await this.finish(id).catch(logUnexpected);
  }

  /** For a replay: waits until the hook has finished, has failed, or is ours to run. */
  async awaitTurn(challenge: ChallengeState): Promise<'finished' | 'reopened' | 'ours'> {
    const startedAt = performance.now();
    let beats = challenge.hookBeats;
    let heardAt = startedAt;
    while (beats !== null) {
      const now = performance.now();
      if (now > heardAt + DEAD_AFTER_MS && (await this.beat(challenge.id, beats))) {
        return 'ours';
      }
      if (now > startedAt + LONGEST_WAIT_MS) {
        throw new EmailVerificationException('store_unavailable', {
          message: 'The verification is still being recorded. Repeat the request.',
        });
      }
      await sleep(POLL_MS);
      const stored = await this.store.getChallenge(challenge.id);
      if (stored?.proofDigest !== challenge.proofDigest) return 'reopened';
      if (stored.hookBeats !== beats) heardAt = performance.now();
      beats = stored.hookBeats;
    }
    return 'finished';
  }

  private async beat(id: string, seen?: number): Promise<boolean> {
    const { challenge } = await this.challenges.change(id, (stored) =>
      stored && stored.hookBeats !== null && stored.hookBeats === (seen ?? stored.hookBeats)
        ? { challenge: { ...stored, hookBeats: stored.hookBeats + 1 } }
        : {},
    );
    return challenge !== undefined;
  }

  private async finish(id: string): Promise<void> {
    await this.challenges.change(id, (stored) => ({
      challenge: stored && { ...stored, hookBeats: null },
    }));
  }

  private async takeBack(id: string, isWatched: boolean): Promise<void> {
    await this.challenges.change(id, (stored) =>
      // A replay that took us for dead may have run the hook with success.
      stored && !(isWatched && stored.hookBeats === null) ? { challenge: reopen(stored) } : {},
    );
  }
}
