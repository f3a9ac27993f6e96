import { Inject, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { EmailVerificationException } from '../../common/email-verification.exception';
import { logger } from '../../common/logger';
import { SETTINGS, type Settings } from '../../options/settings';
import type { HttpRequest, HttpResponse } from '../http.types';
import { throwWithErrorHeaders } from '../error-headers';

/** Forbids caching, and checks HTTPS and the request's origin. It runs first, so that errors are not cached either. */
@Injectable()
export class ChannelGuard implements CanActivate {
  private mayWarn = process.env.NODE_ENV === 'production';

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  canActivate(context: ExecutionContext): boolean {
    const http = context.switchToHttp();
    const request = http.getRequest<HttpRequest>();
    const response = http.getResponse<HttpResponse>();
    response.header('Cache-Control', 'no-store');

    if ((this.settings.requireHttps || this.mayWarn) && request.protocol !== 'https') {
      this.onPlainHttp(response);
    }
    // SameSite keeps another site from using the cookie, but not from replacing it with a form post.
    if (
      this.settings.tokenTransport === 'cookie' &&
      request.headers['sec-fetch-site'] === 'cross-site'
    ) {
      const message =
        'The token travels in a SameSite cookie, so requests from another site are refused.';
      throwWithErrorHeaders(
        response,
        new EmailVerificationException('request_invalid', { message }),
      );
    }
    return true;
  }

  private onPlainHttp(response: HttpResponse): void {
    if (this.settings.requireHttps) {
      throwWithErrorHeaders(response, new EmailVerificationException('https_required'));
    }
    this.mayWarn = false;
    logger.warn(
      'A request came over plain HTTP, which exposes the token. Serve HTTPS, or trust the proxy that does, and set requireHttps: true.',
    );
  }
}
