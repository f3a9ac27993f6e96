import { Controller, Get } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AppModule } from '../../example/accounts/app.module';
import { Config } from '../../example/accounts/config';
import { useCookieSessions } from '../../example/accounts/variants/cookie-sessions';
import { globalGuard } from '../../example/accounts/variants/global-guard';
import { outcome } from '../support/api';
import { ANN, BOB, CLAIMS, JWT_SECRET, PASSWORD, startAccounts, succeeded } from './support';

const APP_URL = 'https://acme.example';
const OWN = { origin: APP_URL };

@Controller()
class UnmarkedController {
  @Get('unmarked')
  read() {}
}

/** The example behind the global guard, so that the two variants are also tested together. */
function startVariant(configure = () => undefined) {
  const settings = {
    APP_URL,
    MAIL_FROM: 'no-reply@acme.example',
    EMAIL_VERIFICATION_PEPPER: JWT_SECRET,
  };
  return startAccounts(settings, async (env) => {
    const module = AppModule.forRoot(new Config(env), env.DATABASE_URL);
    const app = await NestFactory.create(
      { ...module, providers: [globalGuard], controllers: [UnmarkedController] },
      { logger: false },
    );
    app.set('trust proxy', 'loopback');
    configure(app);
    await app.listen(0, '127.0.0.1');
    return app;
  });
}

describe('a global auth guard', () => {
  it('closes an unmarked route, and leaves ours open with the user set', async () => {
    const api = await startVariant();
    const session = await api.registerVerified(ANN);
    expect(outcome(await api.call('GET /unmarked'))).toBe('401');
    succeeded(await api.call('GET /unmarked', undefined, session));
    succeeded(await api.call(`GET /invitations/${await api.invite(BOB, session)}`));
    succeeded(await api.login(ANN));
    expect(outcome(await api.request('verify-email', ANN))).toBe('401 sign_in_required');
  });

  it.each(CLAIMS)('lets %s pass', async (_, prepareClaim) => {
    const api = await startVariant();
    await api.register(ANN);
    expect(outcome(await (await prepareClaim(api, ANN))())).toBe('201');
  });
});

describe('cookie sessions', () => {
  const LOGIN = { email: ANN, password: PASSWORD };
  const REQUEST = { email: ANN, purpose: 'verify-email' };

  async function register() {
    const api = await startVariant((app) => useCookieSessions(app, APP_URL));
    const response = await api.call('POST /auth/register', LOGIN, undefined, OWN);
    const [setCookie] = response.headers.getSetCookie();
    const cookie = `theme=dark; ${setCookie.split(';')[0]}`;
    const send = (route, json, headers) => api.call(route, json, undefined, { cookie, ...headers });
    return { api, response, setCookie, send };
  }

  it('keep the token from scripts, and work on our routes', async () => {
    const { api, response, setCookie, send } = await register();
    expect(response.body).toEqual({});
    expect(setCookie).toMatch(/^__Host-session=[\w.-]+; Path=\/; Secure; HttpOnly; SameSite=Lax;/);

    const challenge = succeeded(await send('POST /email-verification/request', REQUEST, OWN));
    expect(challenge.resumed).toBe(true);
    const { otp } = await api.smtp.nextMail(ANN);
    const { email_otp_verification_token } = challenge;
    const answer = { email_otp_verification_token, otp };
    succeeded(await send('POST /email-verification/verify', answer, OWN));
    expect((await send('GET /me')).body).toMatchObject({ email: ANN, verified: true });

    // What a form posts under `Referrer-Policy: no-referrer`.
    const ownForm = { origin: 'null', 'sec-fetch-site': 'same-origin' };
    const logout = async () =>
      (await send('POST /auth/logout', undefined, ownForm)).headers.getSetCookie();
    const cleared = ['__Host-session=; Path=/; Secure; HttpOnly; SameSite=Lax; Max-Age=0'];
    expect(await logout()).toEqual(cleared);
    expect(outcome(await send('GET /me'))).toBe('401');
    // Also the cookie of a session that has ended.
    expect(await logout()).toEqual(cleared);
  });

  it("refuse another site's writes, on our routes and at login too", async () => {
    const { api, send } = await register();
    for (const headers of [
      { origin: 'https://other.example' },
      { origin: `${APP_URL}.other.example` },
      { origin: 'https://blog.acme.example', 'sec-fetch-site': 'same-site' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
    ]) {
      const responses = [
        await send('PATCH /me', { email: BOB }, headers),
        await send('POST /email-verification/request', REQUEST, headers),
        await api.call('POST /auth/login', LOGIN, undefined, headers),
      ];
      expect(responses.map(outcome)).toEqual(['403', '403', '403']);
    }
    expect(outcome(await send('PATCH /me', { email: BOB }))).toBe('403');
    expect(outcome(await api.request('sign-in', ANN))).toBe('202');
  });

  it('read no cookie whose name only ends like theirs', async () => {
    const { send, setCookie } = await register();
    const cookie = `x${setCookie.split(';')[0]}`;
    expect(outcome(await send('GET /me', undefined, { cookie }))).toBe('401');
  });
});
