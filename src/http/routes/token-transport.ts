import { Inject, Injectable } from '@nestjs/common';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { SETTINGS, type Settings } from '../../options/settings';
import { ADOPT_FIELD, fieldOf, TOKEN_FIELD } from '../../protocol/wire-names';
import type { HttpRequest, HttpResponse } from '../http.types';
import { isOn } from './request.dto';

// Only a token's own alphabet is read, so what goes back into Set-Cookie needs no escaping.
const TOKEN_COOKIE = new RegExp(`(?:^|;) *${TOKEN_FIELD}=([\\w-]{1,128}) *(?:;|$)`);

/** How the token travels between the client and the routes: in the bodies, or in a cookie. */
@Injectable()
export class TokenTransport {
  readonly usesCookie: boolean;

  constructor(@Inject(SETTINGS) settings: Settings) {
    this.usesCookie = settings.tokenTransport === 'cookie';
  }

  /** The fields that travel outside the body. */
  read({ headers, body }: HttpRequest): Record<string, string> {
    if (!this.usesCookie) return {};
    // Without this, the page would silently continue whichever challenge its cookie holds.
    if (isOn(fieldOf(body, ADOPT_FIELD))) {
      throw new EmailVerificationException('request_invalid', {
        message:
          "A token cannot be adopted with tokenTransport: 'cookie', since the routes then read it only from their HttpOnly cookie. Use the 'body' transport, or a purpose with currentUserId.",
        details: { field: ADOPT_FIELD },
      });
    }
    const token = TOKEN_COOKIE.exec(headers.cookie ?? '')?.[1];
    if (token) return { [TOKEN_FIELD]: token };
    // The browser drops the cookie when the token expires, so its absence means the same.
    throw new EmailVerificationException('token_invalid', {
      message: `The request has no ${TOKEN_FIELD} cookie: it has expired, or was not sent. Start again.`,
    });
  }

  /** Tells the browser how long to keep the cookie, if there is one; 0 is not at all. */
  keepFor(request: HttpRequest, response: HttpResponse, token: string, ttlSeconds: number): void {
    if (!this.usesCookie) return;
    const secure = request.protocol === 'https' ? '; Secure' : '';
    // The path is the root because a proxy may serve the routes under a prefix that we never see.
    const cookie = `${TOKEN_FIELD}=${ttlSeconds > 0 ? token : ''}; Max-Age=${ttlSeconds}; Path=/; HttpOnly; SameSite=Strict${secure}`;
    if (response.append) response.append('Set-Cookie', cookie);
    else response.header('Set-Cookie', cookie);
  }
}
