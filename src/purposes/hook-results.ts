import { InternalServerErrorException } from '@nestjs/common';
import { describeError, logger } from '../common/logger';
import { readUserId } from '../rules/app-values';

/** Checks a value that `hook` has returned. A bad one is the app's fault, so the client gets a 500. */
export function readFromHook<T>(hook: string, value: unknown, read: (value: unknown) => T): T {
  try {
    return read(value);
  } catch (error) {
    logger.error(`${hook} returned a value that cannot be used. ${describeError(error)}`);
    throw new InternalServerErrorException();
  }
}

/** The user whom `hook` has named, or undefined for nobody. */
export function readSignedInUser(hook: string, userId: unknown): string | undefined {
  // `signedIn && id` and `id ?? ''` mean nobody too, but zero is an id.
  if (!userId && userId !== 0 && userId !== 0n) return undefined;
  return readFromHook(hook, userId, readUserId) ?? undefined;
}
