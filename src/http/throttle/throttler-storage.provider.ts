import type { Provider } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import { STORE_DEADLINE_MS, withDeadline } from '../../common/deadline';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { describeError } from '../../common/logger';
import { OutageLog } from '../../common/outage-log';
import { SETTINGS, type Settings } from '../../options/settings';
import type { Keyring } from '../../rules/keyring';
import { MemoryThrottlerStorage } from './memory-throttler.storage';

/** A private token: `ThrottlerModule` is global, and importing it would replace the host's limits. */
export const THROTTLER_STORAGE = Symbol('email verification throttler storage');

export const throttlerStorageProvider: Provider = {
  provide: THROTTLER_STORAGE,
  inject: [SETTINGS],
  useFactory: ({ throttle, keyring }: Settings): ThrottlerStorage =>
    throttle && throttle.storage
      ? wrapHostStorage(throttle.storage, keyring)
      : new MemoryThrottlerStorage(),
};

/** Fails closed, and keeps Nest from calling lifecycle hooks on a storage that the host owns. */
function wrapHostStorage(storage: ThrottlerStorage, keyring: Keyring): ThrottlerStorage {
  const outages = new OutageLog();
  return {
    async increment(key, ...rule) {
      // Keyed, so that a copy of the storage does not give the clients' addresses away.
      const keyed = keyring.digest(['throttle', key]);
      try {
        return await withDeadline(
          Promise.resolve(storage.increment(keyed, ...rule)),
          STORE_DEADLINE_MS,
        );
      } catch (error) {
        outages.report(`throttle.storage is not available: ${describeError(error)}`);
        throw new EmailVerificationException('store_unavailable');
      }
    },
  };
}
