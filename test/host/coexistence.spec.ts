import { MailerModule, MailerService } from '@nestjs-modules/mailer';
import {
  Controller,
  Inject,
  Module,
  Post,
  SetMetadata,
  ValidationPipe,
  VersioningType,
} from '@nestjs/common';
import { APP_GUARD, HttpAdapterHost, Reflector } from '@nestjs/core';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { useContainer } from 'class-validator';
import { map } from 'rxjs';
import { EmailVerificationModule, EmailVerificationService, VerifiedEmail } from '../../src';
import { ANN, from, outcome, tally, TOKEN } from '../support/api';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { startSmtp } from '../support/smtp';
import { times } from '../support/waiting';

const Public = () => SetMetadata('public', true);

/** What hosts commonly install for all routes. */
const HABITS = {
  'a strict ValidationPipe': (app) =>
    app.useGlobalPipes(
      new ValidationPipe({
        whitelist: true,
        forbidNonWhitelisted: true,
        transform: true,
        transformOptions: { enableImplicitConversion: true },
      }),
    ),
  'a catch-all filter': (app) =>
    app.useGlobalFilters({
      catch: (error, host) =>
        app
          .get(HttpAdapterHost)
          .httpAdapter.reply(
            host.getArgByIndex(1),
            { errorCode: error.errorCode, filtered: true },
            error.getStatus(),
          ),
    }),
  'a wrapping interceptor': (app) =>
    app.useGlobalInterceptors({
      intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))),
    }),
  'a deny-by-default guard': (app) =>
    app.useGlobalGuards({
      canActivate: (context) =>
        context.getClass().name === 'SignUpController' ||
        [context.getClass(), context.getHandler()].every((target) =>
          app.get(Reflector).get('public', target),
        ),
    }),
  'a prefix and URI versioning': (app) =>
    app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI, defaultVersion: '2' }),
};
const NAMES = Object.keys(HABITS);

describe.each(['express', 'fastify'])('on %s', (platform) => {
  it.each([...NAMES.map((name) => [name, [name]]), ['all of them', NAMES]])(
    'works with %s',
    async (_, names) => {
      const prefix = names.includes('a prefix and URI versioning') ? '/api/v2' : '';
      const configure = (app) => names.forEach((name) => HABITS[name](app));
      const host = await startHost(
        { path: 'auth/email', controllerDecorators: [Public()] },
        { platform, configure, base: `${prefix}/auth/email` },
      );
      const dataOf = ({ body }) => body.data ?? body;

      const token = dataOf(await host.request(ANN, {}, { captcha: 'extra' }))[TOKEN];
      const refused = await host.request();
      expect([outcome(refused), refused.headers.get('retry-after')]).toEqual([
        '429 cooldown',
        '60',
      ]);
      expect(outcome(await host.verify(token, 123456))).toBe('400 request_invalid');

      const { email_verification_proof } = dataOf(
        await host.verify(token, await host.smtp.nextCode(ANN)),
      );
      const signedUp = await host.post(`${prefix}/sign-up`, {
        email_verification_proof,
        password: 'long enough',
      });
      expect(dataOf(signedUp).email).toBe(ANN);
    },
  );

  it("works with all of them beside the host's throttler, mailer and named data source", async () => {
    const smtp = await startSmtp();
    const register = (options) => [
      ThrottlerModule.forRoot([{ limit: 50, ttl: 60_000 }]),
      EmailVerificationModule.forRootAsync({
        controllerDecorators: [Public()],
        dataSourceName: 'accounts',
        useFactory: () => ({ ...options, mail: undefined }),
      }),
      MailerModule.forRoot({ transport: smtp.url, defaults: { from: 'news@acme.example' } }),
    ];
    const host = await startHost(
      { throttle: { send: { limit: 1 } } },
      {
        platform,
        smtp,
        register,
        providers: [{ provide: APP_GUARD, useClass: ThrottlerGuard }],
        typeorm: { name: 'accounts', entityPrefix: 'app_' },
        configure: (app) => NAMES.forEach((name) => HABITS[name](app)),
        base: '/api/v2/email-verification',
      },
    );

    const token = (await host.request()).body.data[TOKEN];
    expect(outcome(await host.request())).toBe('429 rate_limited');
    const { email_verification_proof } = (await host.verify(token, await smtp.nextCode(ANN))).body
      .data;
    const signedUp = await host.post('/api/v2/sign-up', {
      email_verification_proof,
      password: 'long enough',
    });
    expect(signedUp.body.data.email).toBe(ANN);
  });

  it('is closed by that guard without controllerDecorators, whatever another app has set', async () => {
    await startHost({ controllerDecorators: [Public()] }, { platform });
    const host = await startHost({}, { platform, configure: HABITS['a deny-by-default guard'] });
    expect(outcome(await host.request())).toBe('403');
  });

  it.each(['before', 'after'])(
    "leaves the host's throttler and mailer alone when imported %s them",
    async (order) => {
      const theirSmtp = await startSmtp();
      const theirs = [
        ThrottlerModule.forRoot([{ limit: 5, ttl: 60_000 }]),
        MailerModule.forRoot({ transport: theirSmtp.url, defaults: { from: 'news@acme.example' } }),
      ];
      const register = (options) =>
        theirs.toSpliced(order === 'before' ? 0 : 2, 0, EmailVerificationModule.forRoot(options));
      const providers = [{ provide: APP_GUARD, useClass: ThrottlerGuard }];
      const host = await startHost(
        { throttle: { send: { limit: 2 } } },
        { platform, register, providers },
      );

      expect(
        tally(await times(3, (index) => host.request(`user${index}@example.com`, from(1)))),
      ).toEqual({ 202: 2, '429 rate_limited': 1 });
      expect(tally(await times(6, () => host.signUp('none')))).toEqual({
        '400 proof_invalid': 5,
        429: 1,
      });

      await host.open();
      await host.app.get(MailerService).sendMail({ to: 'bob@example.com', text: 'News' });
      expect(theirSmtp.recipients).toEqual(['bob@example.com']);
    },
  );
});

describe('isGlobal', () => {
  @Module({})
  class FeatureModule {
    constructor(@Inject(EmailVerificationService) readonly service) {}
  }
  const register = (options) => [EmailVerificationModule.forRoot(options), FeatureModule];

  it('lets any module inject the service', async () => {
    const host = await startHost({}, { register });
    expect(host.app.get(FeatureModule).service).toBe(host.service);
  });

  it('when false, lets only the importing module', async () => {
    await expect(startHost({ isGlobal: false }, { register })).rejects.toThrow(/can't resolve/);
    const host = await startHost({ isGlobal: false });
    expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  });
});

it('fails a handler that has @VerifiedEmail without @RequireVerifiedEmail', async () => {
  @Controller()
  class CarelessController {
    @Post('careless')
    careless(@VerifiedEmail() verified) {
      return verified;
    }
  }
  const host = await startHost({}, { controllers: [CarelessController] });
  expect(outcome(await host.send('/careless'))).toBe('500');
  expect(host.logged('error', /needs @RequireVerifiedEmail/)).toHaveLength(1);
});

it.each([
  ['the app', (app) => app],
  ['a container that has nothing', () => ({ get: () => undefined })],
])("validates bodies when class-validator's container is %s", async (_, containerOf) => {
  afterTest(() => useContainer(undefined));
  const host = await startHost({}, { configure: (app) => useContainer(containerOf(app)) });
  const { token, otp } = await host.open();
  expect((await host.verify(token, Number(otp))).body).toMatchObject({
    errorCode: 'request_invalid',
    message: expect.stringContaining('leading zeros'),
  });
  expect(outcome(await host.verify(token, otp))).toBe('200');
});

it.each([
  [undefined, 1],
  ['/email-verification/', 1],
  ['other', 0],
])('given a second forRootAsync with the path %j, logs %i error', async (path, count) => {
  const register = (options) => [
    EmailVerificationModule.forRoot(options),
    EmailVerificationModule.forRootAsync({ path, useFactory: () => options }),
  ];
  const host = await startHost({}, { register });
  expect(host.logged('error', /imported twice.*Merge them/)).toHaveLength(count);
});
