import { ForbiddenException } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { ANN, from, otherThan, outcome, TOKEN } from '../support/api';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { times } from '../support/waiting';

const HTTPS = { 'x-forwarded-proto': 'https' };

describe.each(['express', 'fastify'])('on %s', (platform) => {
  const start = (options, app) => startHost(options, { platform, ...app });

  describe('the routes', () => {
    it('take a form body and ignore unknown fields', async () => {
      const host = await start();
      const form = (route, fields) =>
        host.send(`/email-verification/${route}`, {
          body: new URLSearchParams({ ...fields, extra: '1' }),
        });
      const { body } = await form('request', { email: 'ann+shop@example.com' });
      const otp = await host.smtp.nextCode('ann+shop@example.com');
      expect(outcome(await form('verify', { [TOKEN]: body[TOKEN], otp }))).toBe('200');
    });

    it('name the field at fault, and never repeat it', async () => {
      const host = await start();
      const long = 'x'.repeat(1025);
      const cases = [
        ['request', {}, 'email'],
        ['request', [], 'email'],
        ['request', { email: [ANN] }, 'email'],
        ['request', { email: long }, 'email'],
        ['request', { email: ANN, purpose: 1 }, 'purpose'],
        ['request', { email: ANN, locale: {} }, 'locale'],
        ['verify', { otp: '123456' }, TOKEN],
        ['verify', { [TOKEN]: 'token', otp: 123456 }, 'otp'],
        ['verify', { [TOKEN]: 'token', otp: long }, 'otp'],
        ['resend', { [TOKEN]: null }, TOKEN],
        ['status', { [TOKEN]: { $ne: '' } }, TOKEN],
        ['cancel', { [TOKEN]: long }, TOKEN],
      ] as const;
      for (const [route, json, field] of cases) {
        const response = await host.post(`/email-verification/${route}`, json);
        expect([outcome(response), response.body.details]).toEqual([
          '400 request_invalid',
          { field },
        ]);
        expect(response.text).not.toMatch(/123456|xxx/);
      }
      expect(outcome(await host.send('/email-verification/request'))).toBe('400 request_invalid');
    });

    it('repeat each refusal in a header that CORS exposes, whatever a filter does to the body', async () => {
      const configure = (app) => {
        app.enableCors({ exposedHeaders: ['X-Total'] });
        const { httpAdapter } = app.get(HttpAdapterHost);
        app.useGlobalFilters({
          catch: (error, host) => httpAdapter.reply(host.getArgByIndex(1), {}, error.getStatus()),
        });
      };
      const beforeRequest = ({ request }) => {
        if (request.body.errorCode) {
          throw new ForbiddenException({ errorCode: request.body.errorCode });
        }
      };
      const host = await start(
        { throttle: { check: { limit: 2 } }, beforeRequest, requireHttps: true },
        { configure },
      );
      const { token, otp } = await host.open(ANN, HTTPS);
      await times(2, () => host.status(token, HTTPS));
      const answers = [
        await host.verify(token, otherThan(otp), HTTPS),
        await host.verify(token, 1, HTTPS),
        await host.request(ANN, HTTPS),
        await host.status(token, HTTPS),
        await host.request(),
        await host.signUp('none'),
        await host.request(ANN, HTTPS, { errorCode: 'captcha_failed' }),
      ];
      expect(answers.map(({ headers }) => headers.get('email-verification-error'))).toEqual([
        'otp_incorrect; attempts_remaining=4',
        'request_invalid; field=otp',
        'cooldown; retry_after=60',
        expect.stringMatching(/^rate_limited; retry_after=\d+$/),
        'https_required',
        'proof_invalid',
        'captcha_failed',
      ]);
      expect(
        new Set(answers.map(({ headers }) => headers.get('access-control-expose-headers'))),
      ).toEqual(new Set(['X-Total, Email-Verification-Error']));
      const forged = await host.request(ANN, HTTPS, { errorCode: 'a\r\nSet-Cookie: b' });
      expect([forged.status, forged.headers.get('email-verification-error')]).toEqual([403, null]);
    });

    it('do not read the token from the URL', async () => {
      const host = await start();
      expect(
        outcome(await host.post(`/email-verification/status?${TOKEN}=${await host.token()}`, {})),
      ).toBe('400 request_invalid');
    });

    it('forbid caching of every response', async () => {
      const host = await start({ throttle: { send: { limit: 2 } } });
      const requested = await host.request();
      const token = requested.body[TOKEN];
      const answers = [
        requested,
        await host.request('ann'),
        await host.request(),
        await host.status(token),
        await host.cancel(token),
      ];
      expect(
        answers.map(({ status, headers }) => `${status} ${headers.get('cache-control')}`),
      ).toEqual([202, 400, 429, 200, 204].map((status) => `${status} no-store`));
    });
  });

  describe('the guard', () => {
    it('has one limit for request and resend, one for verify and one for the rest, for each client', async () => {
      const host = await start({
        throttle: { send: { limit: 2 }, check: { limit: 2, windowSeconds: 600 } },
      });
      const token = await host.token();
      const sends = [
        await host.resend(token),
        await host.request('bob@example.com'),
        await host.request('bob@example.com', from(2)),
      ];
      expect(sends.map(outcome)).toEqual(['429 cooldown', '429 rate_limited', '202']);
      const checks = [
        await host.status(token),
        await host.status(token),
        await host.cancel(token),
        await host.verify(token, ''),
      ];
      expect(checks.map(outcome)).toEqual(['200', '200', '429 rate_limited', '400 otp_malformed']);

      const { headers, body } = checks[2];
      expect(body.details.retry_after).toBeGreaterThan(540);
      expect(headers.get('retry-after')).toBe(String(body.details.retry_after));
    });

    it('ignores forwarding headers unless the host trusts its proxy, and warns once', async () => {
      const host = await start({ throttle: { send: { limit: 1 } } }, { trustProxy: false });
      expect(
        [await host.request(ANN, from(1)), await host.request(ANN, from(2))].map(outcome),
      ).toEqual(['202', '429 rate_limited']);
      expect(host.logged('warn')).toEqual([expect.stringContaining('trusts no proxy')]);
    });

    it('counts an IPv6 /64 as one client, with no warning behind a trusted proxy', async () => {
      const host = await start({ throttle: { send: { limit: 1 } } });
      await host.token(ANN, { 'x-forwarded-for': '2001:db8::1' });
      expect(
        outcome(await host.request('bob@example.com', { 'x-forwarded-for': '2001:db8::2' })),
      ).toBe('429 rate_limited');
      expect(host.logged('warn')).toEqual([]);
    });

    it('shares clientKey with the limits, and falls back to the address when it gives none', async () => {
      const host = await start({
        throttle: { send: { limit: 2 } },
        clientKey: (request) => request.headers['x-user'],
      });
      const answers = [];
      for (const index of [1, 2, 3]) {
        answers.push(await host.request(ANN, { ...from(index), 'x-user': 'ann' }));
      }
      answers.push(await host.request(ANN, from(4)), await host.request(ANN, from(5)));
      expect(answers.map(outcome)).toEqual([
        '202',
        '429 cooldown',
        '429 rate_limited',
        '202',
        '202',
      ]);
    });
  });

  describe('plain HTTP', () => {
    it("is refused by requireHttps, which believes only a trusted proxy's word", async () => {
      const host = await start({ requireHttps: true });
      expect(
        [await host.request(), await host.status('x'), await host.request(ANN, HTTPS)].map(outcome),
      ).toEqual(['403 https_required', '403 https_required', '202']);
      const direct = await start({ requireHttps: true }, { trustProxy: false });
      expect(outcome(await direct.request(ANN, HTTPS))).toBe('403 https_required');
    });

    it('gets one warning in production', async () => {
      const replaced = jest.replaceProperty(process.env, 'NODE_ENV', 'production');
      afterTest(() => replaced.restore());
      const host = await start();
      await host.status('x', HTTPS);
      expect(host.logged('warn')).toEqual([]);
      await host.status('x');
      await host.status('x');
      expect(host.logged('warn')).toEqual([expect.stringContaining('plain HTTP')]);
    });
  });

  describe("tokenTransport: 'cookie'", () => {
    it('keeps the token in an HttpOnly cookie and out of every body', async () => {
      const host = await start({ tokenTransport: 'cookie' });
      const requested = await host.request();
      const [cookie, ...attributes] = requested.headers.get('set-cookie').split('; ');
      const token = cookie.slice(TOKEN.length + 1);
      expect(attributes).toEqual(['Max-Age=1800', 'Path=/', 'HttpOnly', 'SameSite=Strict']);
      expect(requested.text).not.toContain(token);

      const otp = await host.smtp.nextCode(ANN);
      expect(outcome(await host.verify(token, otp))).toBe('410 token_invalid');
      const headers = { cookie: `x${TOKEN}=other; ${cookie}; theme=dark` };
      host.clock.advance(1500);
      const resent = await host.send('/email-verification/resend', { headers });
      expect(resent.headers.get('set-cookie')).toContain(`${cookie}; Max-Age=600`);
      expect(outcome(await host.verify(undefined, await host.smtp.nextCode(ANN), headers))).toBe(
        '200',
      );
    });

    it("is Secure over HTTPS, keeps the host's cookies, and is cleared by cancel", async () => {
      const intercept = (context, next) => {
        context.switchToHttp().getResponse().header('Set-Cookie', 'theme=dark');
        return next.handle();
      };
      const host = await start(
        { tokenTransport: 'cookie' },
        { configure: (app) => app.useGlobalInterceptors({ intercept }) },
      );
      const [theirs, ours] = (await host.request(ANN, HTTPS)).headers.getSetCookie();
      expect([theirs, ours.endsWith('; Secure')]).toEqual(['theme=dark', true]);
      const cancelled = await host.cancel(undefined, { cookie: ours.split(';')[0] });
      expect(cancelled.headers.getSetCookie()[1]).toContain(`${TOKEN}=; Max-Age=0`);
    });

    it('cannot be replaced by a form on another site', async () => {
      const host = await start({ tokenTransport: 'cookie' });
      const response = await host.request(ANN, { 'sec-fetch-site': 'cross-site' });
      expect([outcome(response), response.headers.get('set-cookie')]).toEqual([
        '400 request_invalid',
        null,
      ]);
    });
  });
});

it('never lists the keys of a body in cookie mode, which is slow for a long string', async () => {
  const ownKeys = jest.fn(Reflect.ownKeys);
  const wrap = (request, _response, next) => ((request.body = new Proxy({}, { ownKeys })), next());
  const host = await startHost({ tokenTransport: 'cookie' }, { configure: (app) => app.use(wrap) });
  const response = await host.send('/email-verification/status', {
    headers: { cookie: `${TOKEN}=x` },
  });
  expect([outcome(response), ownKeys.mock.calls]).toEqual(['410 token_invalid', []]);
});
