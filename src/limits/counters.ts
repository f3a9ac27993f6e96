import { hash } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import { STORE_DEADLINE_MS, withDeadline } from '../common/deadline';
import { EmailVerificationException } from '../common/email-verification.exception';
import { describeError } from '../common/logger';
import { OutageLog } from '../common/outage-log';
import { SETTINGS, type Settings, type ThrottleWindow } from '../options/settings';
import { SECOND } from '../rules/time';
import { MemoryThrottlerStorage } from './memory-throttler.storage';

export type Counter = 'send' | 'check' | 'verify' | 'daily' | 'total';

/** The counts of the `throttle` option, in `throttle.storage` or else in memory. It fails closed. */
@Injectable()
export class Counters implements ThrottlerStorage {
  // The long windows have memory of their own, so that the traffic of a minute cannot push them out.
  private readonly minutes = new MemoryThrottlerStorage();
  private readonly days = new MemoryThrottlerStorage();
  private readonly outages = new OutageLog();

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  /** Counts a hit of `who`. Resolves with 0, or with the seconds to wait if it is one too many. */
  async hit(
    counter: Counter,
    who: string,
    { limit, windowSeconds }: ThrottleWindow,
  ): Promise<number> {
    const ttl = windowSeconds * SECOND;
    // A digest, so that a long clientKey takes no more memory than a short one.
    const key = hash('sha256', `${counter} ${who}`, 'base64url');
    const { isBlocked, timeToBlockExpire } = await this.increment(
      key,
      ttl,
      limit,
      ttl,
      `email-verification-${counter}`,
    );
    return isBlocked ? Math.max(1, Math.ceil(timeToBlockExpire)) : 0;
  }

  async increment(
    key: string,
    ttl: number,
    limit: number,
    blockDuration: number,
    name: string,
  ): ReturnType<ThrottlerStorage['increment']> {
    const { throttle, keyring } = this.settings;
    if (!throttle || !throttle.storage) {
      return (/daily|total/.test(name) ? this.days : this.minutes).increment(key, ttl, limit);
    }
    // Keyed, so that a copy of the storage does not give the clients' IP addresses away.
    const keyed = keyring.digest(['throttle', key]);
    try {
      const counted = throttle.storage.increment(keyed, ttl, limit, blockDuration, name);
      return await withDeadline(Promise.resolve(counted), STORE_DEADLINE_MS);
    } catch (error) {
      this.outages.report(`throttle.storage is not available: ${describeError(error)}`);
      throw new EmailVerificationException('store_unavailable');
    }
  }
}
