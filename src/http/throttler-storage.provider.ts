import type { Provider } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import { STORE_DEADLINE_MS, withDeadline } from '../common/deadline';
import { EmailVerificationException } from '../common/email-verification.exception';
import { describeError } from '../common/logger';
import { OutageLog } from '../common/outage-log';
import { SETTINGS, type Settings } from '../options/settings';
import { MemoryThrottlerStorage } from './memory-throttler.storage';

/** A private token: `ThrottlerModule` is global, and importing it would replace the host's limits. */
export const THROTTLER_STORAGE = Symbol('email verification throttler storage');

export const throttlerStorageProvider: Provider = {
  provide: THROTTLER_STORAGE,
  inject: [SETTINGS],
  useFactory: ({ throttle }: Settings): ThrottlerStorage =>
    throttle && throttle.storage ? failingClosed(throttle.storage) : new MemoryThrottlerStorage(),
};

// The wrapper also keeps Nest from calling lifecycle hooks on a storage that the host owns.
function failingClosed(storage: ThrottlerStorage): ThrottlerStorage {
  const outages = new OutageLog();
  return {
    async increment(...hit) {
      try {
        return await withDeadline(Promise.resolve(storage.increment(...hit)), STORE_DEADLINE_MS);
      } catch (error) {
        outages.report(`throttle.storage is not available: ${describeError(error)}`);
        throw new EmailVerificationException('store_unavailable');
      }
    },
  };
}
