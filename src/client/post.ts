import { camelCase, ERROR_HEADER } from '../protocol/wire-names';
import { EmailVerificationClientError, networkError, type ClientErrorCode } from './client.error';
import type { EmailVerificationClientOptions, Supplied } from './client.types';

type Json = Record<string, unknown>;

export async function supply<T extends object | undefined>(value: Supplied<T>): Promise<T> {
  return typeof value === 'function' ? (value as () => T | Promise<T>)() : value;
}

/** Calls one route. Resolves with the response's fields in camelCase. */
export async function post(
  { baseUrl, headers, credentials, unwrap, fetch: send = fetch }: EmailVerificationClientOptions,
  route: string,
  fields: object,
  signal: AbortSignal,
): Promise<Json> {
  const url = `${baseUrl}/${route}`;
  const ownHeaders = await supply(headers);
  const response = await send(url, {
    method: 'POST',
    headers: { ...ownHeaders, 'Content-Type': 'application/json' },
    body: JSON.stringify(fields),
    credentials,
    signal,
  }).catch((cause: unknown) => Promise.reject(networkError(cause)));
  if (response.status === 204) return {};

  const body: unknown = await response.json().catch((cause: Error) => {
    // A body that is not JSON is still a response. One that breaks off is none.
    if (response.ok && cause.name !== 'SyntaxError') throw networkError(cause);
  });
  const json = Object(unwrapped(body, unwrap)) as Json;
  if (!response.ok) throw errorOf(response, json);
  if (typeof json.email !== 'string') {
    // Some exception filters send errors with status 200.
    const isError = response.headers?.has(ERROR_HEADER) || (json.errorCode && !holdsEmail(json));
    if (isError) throw errorOf(response, json);
    const advice = body
      ? 'If your app wraps responses, set `unwrap`, such as (body) => body.data.'
      : 'Check the base URL.';
    const message = `The response of ${url} is not this module's. ${advice}`;
    throw new EmailVerificationClientError(message, 'unexpected_response', response.status);
  }
  return Object.fromEntries(Object.entries(json).map(([name, value]) => [camelCase(name), value]));
}

function holdsEmail(value: unknown): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    ('email' in value || Object.values(value).some(holdsEmail))
  );
}

// An app's exception filter gives errors a shape of their own, on which `unwrap` may throw.
function unwrapped(body: unknown, unwrap: EmailVerificationClientOptions['unwrap']): unknown {
  try {
    return (body && unwrap?.(body)) ?? body;
  } catch {
    return body;
  }
}

// The header comes first, since the app's exception filter may have rewritten the body.
function errorOf({ status, headers }: Response, json: Json): EmailVerificationClientError {
  const [inHeader, ...fields] = (headers?.get(ERROR_HEADER) ?? '').split(/; */);
  const details = fields.map((field) => {
    const [name, value = ''] = field.split('=');
    return [name, /^\d+$/.test(value) ? Number(value) : value === 'true' || value];
  });
  const errorCode =
    inHeader || (typeof json.errorCode === 'string' ? json.errorCode : 'unexpected_response');
  const error = new EmailVerificationClientError(
    typeof json.message === 'string'
      ? json.message
      : `The server answered ${status} (${errorCode}).`,
    errorCode as ClientErrorCode,
    status,
    (details.length > 0 ? Object.fromEntries(details) : Object(json.details)) as object,
  );
  const appMessage = errorCode === 'unexpected_response' && refusalOf(status, json.message);
  return appMessage ? Object.assign(error, { appMessage }) : error;
}

/** A response's words for the person, if it has any. A list, as from `ValidationPipe`, gives a line for each item. */
function refusalOf(status: number, message: unknown): string | undefined {
  const lines = [message].flat().filter((line) => typeof line === 'string' && line.trim());
  const text = lines.join('\n');
  // Nest's own words, for a bare 401 and for a wrong base URL, are for the developer.
  const isFromNest = text === 'Unauthorized' || text.startsWith('Cannot POST ');
  return status >= 400 && status < 500 && !isFromNest ? text : undefined;
}
