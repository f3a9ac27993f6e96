import type { Provider } from '@nestjs/common';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { TOKEN_FIELD } from '../../protocol/wire-names';
import { SETTINGS, type Settings } from '../../options/settings';
import type { HttpRequest, HttpResponse } from '../http.types';

export const TOKEN_TRANSPORT = Symbol('email verification token transport');

/** How the token travels between the client and the routes. */
export interface TokenTransport {
  /** The fields that travel outside the body. */
  read(request: HttpRequest): Record<string, string>;
  /** Hands a new token over, and returns the fields that this adds to the response. */
  issue(request: HttpRequest, response: HttpResponse, token: string, ttlSeconds: number): object;
  /** Tells the client how long to keep its token; 0 is not at all. */
  keepFor(request: HttpRequest, response: HttpResponse, token: string, ttlSeconds: number): void;
}

const inBody: TokenTransport = {
  read: () => ({}),
  issue: (_request, _response, token) => ({ [TOKEN_FIELD]: token }),
  keepFor: () => undefined,
};

// Only a token's own alphabet is read, so what goes back into Set-Cookie needs no escaping.
const TOKEN_COOKIE = new RegExp(`(?:^|;) *${TOKEN_FIELD}=([\\w-]{1,128}) *(?:;|$)`);

const inCookie: TokenTransport = {
  read(request) {
    const token = TOKEN_COOKIE.exec(request.headers.cookie ?? '')?.[1];
    if (token) return { [TOKEN_FIELD]: token };
    // The browser drops the cookie when the token expires, so its absence means the same.
    throw new EmailVerificationException('token_invalid', {
      message: `The request has no ${TOKEN_FIELD} cookie: it has expired, or was not sent. Start again.`,
    });
  },
  issue(request, response, token, ttlSeconds) {
    setCookie(request, response, token, ttlSeconds);
    return {};
  },
  keepFor: setCookie,
};

// The path is the root because a proxy may serve the routes under a prefix that we never see.
function setCookie(
  request: HttpRequest,
  response: HttpResponse,
  token: string,
  ttlSeconds: number,
): void {
  const secure = request.protocol === 'https' ? '; Secure' : '';
  const cookie = `${TOKEN_FIELD}=${ttlSeconds > 0 ? token : ''}; Max-Age=${ttlSeconds}; Path=/; HttpOnly; SameSite=Strict${secure}`;
  if (response.append) response.append('Set-Cookie', cookie);
  else response.header('Set-Cookie', cookie);
}

export const tokenTransportProvider: Provider = {
  provide: TOKEN_TRANSPORT,
  inject: [SETTINGS],
  useFactory: ({ tokenTransport }: Settings): TokenTransport =>
    tokenTransport === 'cookie' ? inCookie : inBody,
};
