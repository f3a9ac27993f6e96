import { abortError, networkError } from './client.error';
import type { CallOptions } from './client.types';

/** Settles as `result` does, or rejects with `network_error` when the signal aborts or the time is up. */
export async function withTimeLimit<T>(
  result: Promise<T>,
  { signal, timeoutMs }: CallOptions,
): Promise<T> {
  let leave = (): void => undefined;
  const left = new Promise<never>((_, reject) => {
    leave = () =>
      reject(
        signal?.aborted
          ? abortError(signal)
          : networkError(new Error(`No answer within ${timeoutMs} ms.`)),
      );
  });
  const timer = timeoutMs ? setTimeout(leave, timeoutMs) : undefined;
  signal?.addEventListener('abort', leave);
  try {
    return await Promise.race([result, left]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', leave);
  }
}
