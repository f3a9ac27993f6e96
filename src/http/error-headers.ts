import { HttpException } from '@nestjs/common';
import { EmailVerificationException } from '../common/email-verification.exception';
import { ERROR_HEADER } from '../protocol/wire-names';
import type { HttpResponse } from './http.types';

const EXPOSE_HEADER = 'Access-Control-Expose-Headers';
const FITS_IN_A_HEADER = /^[\w.-]{1,64}$/;

/** Runs `work`, and adds the error headers if it fails. */
export function withErrorHeaders<T>(
  response: HttpResponse | undefined,
  work: () => Promise<T>,
): Promise<T> {
  return work().catch((error: unknown) => throwWithErrorHeaders(response, error));
}

/**
 * Copies an error's code and details into headers, and throws it on. Headers survive the app's
 * exception filter, which often drops or moves `errorCode`. A hook's own `errorCode` is copied too.
 */
export function throwWithErrorHeaders(response: HttpResponse | undefined, error: unknown): never {
  const errorCode = errorCodeOf(error);
  if (!response || response.headersSent || !errorCode) throw error;

  const details = error instanceof EmailVerificationException ? error.details : {};
  const fields = Object.entries(details)
    .filter(([, value]) => FITS_IN_A_HEADER.test(String(value)))
    .map(([name, value]) => `${name}=${value}`);
  response.header(ERROR_HEADER, [errorCode, ...fields].join('; '));
  if (details.retry_after !== undefined) {
    response.header('Retry-After', String(details.retry_after));
  }
  const exposed = String(response.getHeader(EXPOSE_HEADER) ?? '');
  if (!exposed.includes(ERROR_HEADER)) {
    response.header(EXPOSE_HEADER, exposed ? `${exposed}, ${ERROR_HEADER}` : ERROR_HEADER);
  }
  throw error;
}

function errorCodeOf(error: unknown): string | undefined {
  if (!(error instanceof HttpException)) return undefined;
  return [error, Object(error.getResponse())]
    .map(({ errorCode }: { errorCode?: unknown }) => errorCode)
    .find((code): code is string => typeof code === 'string' && FITS_IN_A_HEADER.test(code));
}
