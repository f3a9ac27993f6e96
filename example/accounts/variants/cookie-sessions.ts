import type { IncomingMessage, ServerResponse } from 'node:http';
import { ForbiddenException, type INestApplication, type NestInterceptor } from '@nestjs/common';
import { map } from 'rxjs';
import { SESSION_SECONDS, type SignIn } from '../auth/sessions.service.js';

// With this prefix, browsers let no subdomain plant a session of its own.
const COOKIE = '__Host-session';
const cookie = (value: string, seconds: number): string =>
  `${COOKIE}=${value}; Path=/; Secure; HttpOnly; SameSite=Lax; Max-Age=${seconds}`;

/** Keeps the access token in a cookie that scripts cannot read. Call it before `app.listen`. */
export function useCookieSessions(app: INestApplication, appUrl: string): void {
  const { origin } = new URL(appUrl);
  app.use((request: IncomingMessage, _response: ServerResponse, next: (error?: Error) => void) => {
    const token = new RegExp(`(?:^|; )${COOKIE}=([^;]+)`).exec(request.headers.cookie ?? '')?.[1];
    if (mayBeForged(request, origin, token)) return next(new ForbiddenException('Wrong origin.'));
    if (token) request.headers.authorization = `Bearer ${token}`;
    next();
  });
  app.useGlobalInterceptors(moveTokenToCookie);
}

function mayBeForged(request: IncomingMessage, ownOrigin: string, token?: string): boolean {
  if (['GET', 'HEAD', 'OPTIONS'].includes(request.method ?? '')) return false;
  const { origin, 'sec-fetch-site': site } = request.headers;
  if (origin === ownOrigin || site === 'same-origin') return false;
  // Also without a session, or another site could sign the browser in to a squatter's account.
  // A request with none of the three is no browser's: a webhook, for example.
  return Boolean(origin ?? site ?? token);
}

const moveTokenToCookie: NestInterceptor<Partial<SignIn> | undefined, unknown> = {
  intercept: (context, next) =>
    next.handle().pipe(
      map((body) => {
        const response = context.switchToHttp().getResponse<ServerResponse>();
        const isLogout = context.getHandler().name === 'logout';
        if (isLogout) response.appendHeader('Set-Cookie', cookie('', 0));
        if (!body?.accessToken) return body;
        response.appendHeader('Set-Cookie', cookie(body.accessToken, SESSION_SECONDS));
        return { ...body, accessToken: undefined };
      }),
    ),
};
