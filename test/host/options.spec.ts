import { Injectable, Module } from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { EmailVerificationModule } from '../../src';
import { ANN, from, outcome } from '../support/api';
import { PEPPER } from '../support/app';
import { afterTest } from '../support/disposal';
import { bootError, startHost } from '../support/host';
import { signedInPurpose } from '../support/signed-in';

describe('a bad option stops the boot', () => {
  it.each([
    [
      { pepper: undefined },
      /"pepper".*32 or more.*missing.*openssl rand.*import order.*forRootAsync/,
    ],
    [{ pepper: 'hunter2' }, /"pepper".*too short/],
    [{ pepper: ' '.repeat(40) }, /"pepper".*too short/],
    [{ pepper: [] }, /"pepper\[0\]".*missing/],
    [{ pepper: [PEPPER, 'hunter2'] }, /"pepper\[1\]".*too short/],
    [{ otpLength: 5 }, /"otpLength".*6 to 12.*Write otpLength: 6/],
    [{ database: '"postgres://ann:hunter2@127.0.0.1/app"' }, /"database".*quotes or spaces/],
    [
      { mail: { transport: ' smtp://ann:hunter2@127.0.0.1' } },
      /"mail.transport".*quotes or spaces/,
    ],
    [{ otpLength: 13 }, /"otpLength"/],
    [{ otpTtlSeconds: Number.NaN }, /"otpTtlSeconds".*but is NaN/],
    [{ otpTtlSeconds: '600' }, /"otpTtlSeconds".*a string.*Number\(\)/],
    [{ otpTtlSeconds: 600_000 }, /"otpTtlSeconds".*86400/],
    [{ tokenTtlSeconds: 599 }, /"tokenTtlSeconds".*Write tokenTtlSeconds: 600 or more/],
    [{ perPurpose: ['sign-in'] }, /"perPurpose" must be a plain object/],
    [{ perPurpose: new Map([['a', {}]]) }, /"perPurpose" must be a plain object/],
    [{ perPurpose: { a: 60 } }, /"perPurpose.a" must be an object/],
    [{ perPurpose: { a: { otpTtlSeconds: 86_401 } } }, /"perPurpose.a.otpTtlSeconds".*86400/],
    [{ perPurpose: { a: { proofTtlSeconds: 0 } } }, /"perPurpose.a.proofTtlSeconds"/],
    [
      { perPurpose: { a: { otpLength: 8 } } },
      /"perPurpose.a.otpLength" is unknown. The options here/,
    ],
    [
      { perPurpose: { a: { otpTtlSeconds: 3600, tokenTtlSeconds: 1800 } } },
      /"perPurpose.a.tokenTtlSeconds".*Write tokenTtlSeconds: 3600 or more/,
    ],
    [{ maxAttempts: 0 }, /"maxAttempts"/],
    [{ maxResends: null }, /"maxResends"/],
    [{ otpTTLSeconds: 60 }, /"otpTTLSeconds" is unknown. Write "otpTtlSeconds"/],
    [{ peper: 'hunter2' }, /Write "pepper"/],
    [{ contoller: false }, /Write "controller"/],
    [{ colour: 'red' }, /"colour" is unknown. The options here are pepper, /],
    [{ limits: { perClient: { hours: 1 } } }, /Write "limits.perClient.hour"/],
    [{ limits: false }, /"limits" must be an object/],
    [{ limits: { escalateAfter: true } }, /"limits.escalateAfter"/],
    [{ throttle: { send: { limit: Infinity } } }, /"throttle.send.limit"/],
    [{ throttle: { storage: {} } }, /"throttle.storage"/],
    [{ delivery: { mode: 'sync' } }, /'background' or 'inline'/],
    [{ checkDomain: 'false' }, /"checkDomain".*true, false or an object/],
    [{ checkDomain: null }, /"checkDomain"/],
    [{ checkDomain: ['127.0.0.1'] }, /"checkDomain"/],
    [{ checkDomain: { server: ['127.0.0.1'] } }, /Write "checkDomain.servers"/],
    [{ checkDomain: { timeoutSeconds: 0 } }, /"checkDomain.timeoutSeconds"/],
    [{ checkDomain: { timeoutSeconds: 2000 } }, /"checkDomain.timeoutSeconds".*up to 60/],
    ...[
      '127.0.0.1',
      [],
      [undefined],
      ['localhost'],
      ['127.0.0.1:0'],
      ['127.0.0.1:65589'],
      ['127.0.0.1,127.0.0.2'],
      ['[::1]5353'],
      ['::1%lo'],
    ].map((servers) => [{ checkDomain: { servers } }, /"checkDomain.servers".*IP addresses/]),
    [{ purposes: [] }, /"purposes"/],
    [{ requireHttps: 'false' }, /"requireHttps".*true or false/],
    [{ clock: () => new Date() }, /"clock".*epoch milliseconds/],
    [{ testCodes: { [ANN]: 'hunter2' } }, /"testCodes".*6 digits/],
    [{ testCodes: { ann: '123456' } }, /"testCodes".*has no @/],
    [{ mail: { transport: 'https://ann:hunter2@mail.example' } }, /"mail.transport".*smtp:\/\//],
    [
      { mail: { transport: 'smtp://ann:hunter2@127.0.0.1', send: jest.fn() } },
      /"mail.send".*Remove one/,
    ],
    [{ mail: { transport: undefined } }, /Set mail.transport or mail.send, or import MailerModule/],
    [{ mail: { from: undefined } }, /"mail.from" is required/],
    [{ mail: { from: 'a@example.com\r\nBcc: b@example.com' } }, /"mail.from"/],
    [{ mail: { defaultLocale: 'el' } }, /"mail.defaultLocale".*en, ko/],
    [{ mail: { locales: ['en', 'el'] } }, /"mail.locales".*mail.wording/],
    [{ mail: { locales: ['de'], defaultLocale: 'fr' } }, /not one of mail.locales/],
    [
      { mail: { wording: { en: { '*': { instructions: 'Hi' } } } } },
      /Write "mail.wording.en.\*.instruction"/,
    ],
    [{ mail: { wording: { en: { title: 'Hi' } } } }, /"mail.wording.en.title" must be an object/],
    [{ mail: { wording: { 'not a tag': {} } } }, /language tags/],
    [{ mail: { brand: { color: 'red;background:url(x)' } } }, /"mail.brand.color"/],
    [{ mail: { brand: { logoUrl: 'javascript:alert(1)' } } }, /"mail.brand.logoUrl"/],
    [{ mail: { replyTo: 'a@example.com\nBcc: b@example.com' } }, /"mail.replyTo"/],
    [{ mail: { headers: { 'X-A': 'a\r\nBcc: hunter2' } } }, /"mail.headers.X-A".*one line/],
    [{ mail: { headers: { 'Bcc: a': 'b' } } }, /no header can have/],
    [{ mail: { headers: { BCC: 'b@example.com' } } }, /writes itself/],
    [{ throttle: { total: { limit: 5 } } }, /"throttle.total.windowSeconds" is missing/],
    [{ database: 'mssql://ann:hunter2@127.0.0.1' }, /"database".*postgres:\/\//],
    [{ database: 'mongodb://ann:hunter2/x@127.0.0.1' }, /not a valid URL.*percent-encode/],
    [{ database: { type: 'mongodb', url: 'mongodb://127.0.0.1' } }, /Give the URL alone/],
    [{ database: { db() {} } }, /is a MongoClient.*client\.db/],
    [{ database: { createConnection() {}, Schema() {} } }, /mongoose\.connection/],
    [{ database: { type: 'better-sqlite3', database: ':memory:' } }, /npm install better-sqlite3/],
    [{ dataSourceName: 'other' }, /"database" is missing.*DATABASE_URL.*TypeOrmModule/],
    [{ controllerDecorators: [undefined] }, /"controllerDecorators"/],
    [
      { controllerDecorators: [(_target, _key, descriptor) => descriptor.value] },
      /both a class and a method/,
    ],
  ])('%j', async (options, expected) => {
    const message = await bootError(options);
    expect(message).toMatch(expected);
    expect(message).not.toMatch(/hunter2|only these tests/);
  });

  it('as does an entity that is not registered', async () => {
    expect(await bootError({}, { typeorm: { autoLoadEntities: false } })).toMatch(
      /autoLoadEntities: true.*emailVerificationEntities/,
    );
  });

  it.each([
    [() => ({}), /exactly one source/],
    [
      (options) => ({ useFactory: () => ({ ...options, path: 'x' }) }),
      /"path".*beside the factory/,
    ],
    [(options) => ({ useFactroy: () => options }), /Write "useFactory"/],
    [({ pepper }) => ({ useClass: Map, pepper }), /"pepper".*Move it into the options/],
    [() => ({ useClass: Map, colour: 'red' }), /"colour" is unknown.*useFactory.*path/],
    [() => ({ useClass: Map }), /createEmailVerificationOptions/],
  ])('as does a misuse of forRootAsync (%#)', async (argument, expected) => {
    const register = (options) => [EmailVerificationModule.forRootAsync(argument(options))];
    expect(await bootError({}, { register })).toMatch(expected);
  });
});

describe('good options', () => {
  it('take undefined as the default, and keep the defaults of a group', async () => {
    const host = await startHost({
      otpLength: undefined,
      path: undefined,
      otpTtlSeconds: 3600,
      limits: { perClient: { day: 8 } },
    });
    expect((await host.request()).body).toMatchObject({
      otp_length: 6,
      token_expires_in: 3600,
      resend_in: 60,
    });
    expect([host.logged('warn'), host.logged('error')]).toEqual([[], []]);
  });

  it.each([
    { perClient: { hour: 10 } },
    { perClient: { hour: 9 } },
    { perMailbox: { hour: 6 } },
    { perMailbox: { day: 11 } },
  ])('get a warning when one household could use up a mailbox: %j', async (limits) => {
    const host = await startHost({ limits });
    expect(host.logged('warn')).toEqual([expect.stringContaining('limits.perClient')]);
  });

  it.each([
    ['VERCEL', 'background', 1],
    ['AWS_LAMBDA_FUNCTION_NAME', 'background', 1],
    ['VERCEL', 'inline', 0],
  ])('with %s set and %s mode get %i warnings', async (name, mode, count) => {
    process.env[name] = '1';
    afterTest(() => delete process.env[name]);
    const host = await startHost({ delivery: { mode } });
    await host.open();
    expect(host.logged('warn')).toEqual(
      Array(count).fill(expect.stringContaining("mode: 'inline'")),
    );
  });

  it('get a warning for a database driver that is not tested', async () => {
    const dataSourceFactory = async (options) => {
      const dataSource = await new DataSource(options).initialize();
      return Object.assign(dataSource, { options: { ...options, type: 'capacitor' } });
    };
    const register = (options) => [
      TypeOrmModule.forRootAsync({
        useFactory: () => ({ type: 'sqljs', autoLoadEntities: true }),
        dataSourceFactory,
      }),
      EmailVerificationModule.forRoot(options),
    ];
    const host = await startHost({}, { register, database: null });
    expect(host.logged('warn')).toEqual([expect.stringContaining('"capacitor" is not tested')]);
  });

  function factoryFor(options) {
    @Injectable()
    class Factory {
      createEmailVerificationOptions = async () => ({ ...options, otpLength: 8 });
    }
    @Module({ providers: [Factory], exports: [Factory] })
    class FactoryModule {}
    return { Factory, FactoryModule };
  }

  it.each([
    [
      'useFactory with @nestjs/config',
      (options) => ({
        imports: [ConfigModule.forRoot({ ignoreEnvFile: true, load: [() => ({ digits: 8 })] })],
        inject: [ConfigService],
        useFactory: async (config) => ({ ...options, otpLength: config.get('digits') }),
      }),
    ],
    ['useClass', (options) => ({ useClass: factoryFor(options).Factory })],
    [
      'useExisting',
      (options) => {
        const { Factory, FactoryModule } = factoryFor(options);
        return { imports: [FactoryModule], useExisting: Factory };
      },
    ],
  ])('come from %s', async (_, source) => {
    const register = (options) => [
      EmailVerificationModule.forRootAsync({ ...source(options), path: 'email' }),
    ];
    const host = await startHost({}, { register, base: '/email' });
    const { token, otp } = await host.open();
    expect([otp.length, outcome(await host.verify(token, otp))]).toEqual([8, '200']);
  });

  it('are not shared by two apps in one process, and neither is any state', async () => {
    const throttle = { send: { limit: 1 } };
    const first = await startHost({ throttle, path: 'first' }, { base: '/first' });
    const second = await startHost({ throttle, otpLength: 7 });
    const challenges = [await first.open(ANN, from(1)), await second.open(ANN, from(1))];
    expect(challenges.map(({ otp }) => otp.length)).toEqual([6, 7]);
    expect(outcome(await second.status(challenges[0].token))).toBe('410 token_invalid');
    expect(outcome(await second.post('/first/request', { email: ANN }))).toBe('404');
    expect(first.events.filter(({ type }) => type === 'requested')).toHaveLength(1);
  });
});

it('warns of a name in perPurpose that is neither listed nor that of a class', async () => {
  const host = await startHost(
    { purposes: ['sign-in'], perPurpose: { 'sign-in': {}, 'verify-email': {}, verify_email: {} } },
    { providers: [signedInPurpose()] },
  );
  expect(host.logged('warn', /perPurpose/)).toEqual([
    expect.stringContaining('perPurpose has settings for ["verify_email"]'),
  ]);
});
