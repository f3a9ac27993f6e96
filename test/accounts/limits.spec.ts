import { ValidationPipe } from '@nestjs/common';
import { APP_GUARD, APP_PIPE, NestFactory } from '@nestjs/core';
import { getOptionsToken, ThrottlerGuard } from '@nestjs/throttler';
import { AccountsModule } from '../../example/accounts/accounts.module';
import { AppModule } from '../../example/accounts/app.module';
import { hashPassword } from '../../example/accounts/auth/passwords';
import { Config } from '../../example/accounts/config';
import { PasswordAttempt } from '../../example/accounts/entities';
import { ActivateAccount, ActivationController } from '../../example/accounts/variants/activation';
import { from, outcome, tally } from '../support/api';
import { afterTest } from '../support/disposal';
import { eventually, gate, times } from '../support/waiting';
import {
  ANN,
  BOB,
  cheapenScrypt,
  EVE,
  JWT_SECRET,
  NEW_PASSWORD,
  PASSWORD,
  startAccounts,
  succeeded,
} from './support';

const WRONG = 'a wrong password';
const MINUTE = 60_000;

/** The example inside an app that has `providers` of its own. */
function startInApp({ providers = [], activation = false, throttler = {} }) {
  const settings = {
    APP_URL: 'https://acme.example',
    MAIL_FROM: 'no-reply@acme.example',
    EMAIL_VERIFICATION_PEPPER: JWT_SECRET,
  };
  if (activation) {
    for (const [list, item] of [
      [Reflect.getMetadata('controllers', AccountsModule), ActivationController],
      [Reflect.getMetadata('providers', AccountsModule), ActivateAccount],
    ]) {
      // Of two routes with one path, Nest takes the first.
      list.unshift(item);
      afterTest(() => list.shift());
    }
  }
  return startAccounts(settings, async (env) => {
    const module = AppModule.forRoot(new Config(env), env.DATABASE_URL);
    const app = await NestFactory.create({ ...module, providers }, { logger: false });
    Object.assign(app.get(getOptionsToken())[0], throttler);
    app.set('trust proxy', 'loopback');
    await app.listen(0, '127.0.0.1');
    return app;
  });
}

async function guess(api, email, count) {
  const responses = [];
  while (responses.length < count) responses.push(await api.login(email, WRONG));
  return responses;
}

describe('wrong passwords', () => {
  it.each([false, true])(
    'are limited alike with and without an account (activation: %s)',
    async (activation) => {
      const api = await startInApp({ activation });
      await api.register(ANN);
      const seenFor = async (email) => (await guess(api, email, 11)).map(({ body }) => body);
      const seen = await seenFor(ANN);
      expect(seen.map(({ statusCode }) => statusCode)).toEqual([...Array(10).fill(401), 429]);
      expect(await seenFor(BOB)).toEqual(seen);
      expect(outcome(await api.login(' ANN@example.com'))).toBe('429');
      expect(outcome(await api.login(' BOB@example.com'))).toBe('429');
    },
  );

  it('have one count for login and a change of address, which a correction keeps', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    await guess(api, ANN, 9);
    succeeded(await api.correct(session, EVE));
    const proof = await api.proof('change-email', BOB, session);
    expect(outcome(await api.change(session, proof, WRONG))).toBe('403');
    expect([await api.change(session, proof), await api.login(EVE)].map(outcome)).toEqual([
      '429',
      '429',
    ]);
  });

  it('are neither added to nor cleared by the right one', async () => {
    const api = await startAccounts();
    await api.register(ANN);
    await guess(api, ANN, 9);
    succeeded(await api.login(ANN));
    expect((await guess(api, ANN, 2)).map(outcome)).toEqual(['401', '429']);
  });

  it('end after 15 minutes, however many were refused, and leave no rows', async () => {
    const api = await startAccounts();
    await api.register(ANN);
    const start = Date.now();
    const now = jest.spyOn(Date, 'now').mockReturnValue(start);
    await guess(api, BOB, 1);
    await guess(api, ANN, 10);
    now.mockReturnValue(start + 15 * MINUTE - 1);
    expect(tally(await guess(api, ANN, 10))).toEqual({ 429: 10 });
    now.mockReturnValue(start + 15 * MINUTE);
    succeeded(await api.login(ANN));
    expect(await api.dataSource.manager.count(PasswordAttempt)).toBe(0);
  });

  it.each([
    ['reset-password', (api, proof) => api.reset(proof, PASSWORD)],
    ['sign-in', (api, proof) => api.signIn(proof)],
  ])('end with %s, for that account only', async (purpose, spend) => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    await api.register(BOB);
    await guess(api, ANN, 10);
    await guess(api, BOB, 10);
    expect(outcome(await api.login(ANN))).toBe('429');
    expect(await api.me(session)).toMatchObject({ email: ANN });
    succeeded(await spend(api, await api.proof(purpose, ANN)));
    expect([await api.login(ANN), await api.login(BOB)].map(outcome)).toEqual(['201', '429']);
  });

  it('get their table in a database that has only the first migration', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    await api.dataSource.query('DROP TABLE password_attempts');
    await api.dataSource.query("DELETE FROM migrations WHERE name LIKE 'CreatePasswordAttempts%'");
    await api.dataSource.runMigrations();
    expect(await api.me(session)).toMatchObject({ email: ANN });
    succeeded(await api.login(ANN));
  });
});

describe('hashes', () => {
  it('run 2 at a time with 32 waiting, and a refusal costs no proof and no attempt', async () => {
    const api = await startAccounts();
    await api.registerVerified(ANN);
    const proof = await api.proof('reset-password', ANN);
    const [released, scrypt] = [gate(), api.scrypt.getMockImplementation()];
    afterTest(released.open);
    api.scrypt.mockClear();
    api.scrypt.mockImplementation((...args) => void released.opened.then(() => scrypt(...args)));

    const hashes = times(34, () => hashPassword(PASSWORD));
    await eventually(() => expect(api.scrypt).toHaveBeenCalledTimes(2));
    const refused = [
      await api.reset(proof),
      await api.call('POST /auth/register', { email: BOB, password: PASSWORD }),
      ...(await guess(api, ANN, 10)),
    ];
    for (const { body } of refused) {
      expect(body).toEqual({ statusCode: 429, message: expect.stringContaining('busy') });
    }
    expect(api.scrypt).toHaveBeenCalledTimes(2);

    released.open();
    expect(await hashes).toHaveLength(34);
    succeeded(await api.login(ANN));
    succeeded(await api.reset(proof));
    succeeded(await api.login(ANN, NEW_PASSWORD));
  });

  it('that fail give up their turn', async () => {
    const scrypt = cheapenScrypt();
    for (let count = 0; count < 3; count++) {
      scrypt.mockImplementationOnce((...args) => args.at(-1)(new Error('Out of memory.')));
      await expect(hashPassword(PASSWORD)).rejects.toThrow('Out of memory.');
    }
    expect(await hashPassword(PASSWORD)).toMatch(/^32768:/);
  });
});

it.each([
  ['the example', {}],
  ['the activation variant', { activation: true }],
  ['an app with a global pipe', { providers: [{ provide: APP_PIPE, useClass: ValidationPipe }] }],
])('refuses deeply nested JSON in %s', async (_, options) => {
  const api = await startInApp(options);
  const arrays = '['.repeat(20_000) + ']'.repeat(20_000);
  const objects = `${'{"a":'.repeat(15_000)}1${'}'.repeat(15_000)}`;
  let calls = 0;
  for (const route of [
    'POST /auth/register',
    'POST /auth/login',
    'POST /auth/logout',
    'POST /auth/reset-password',
    'POST /auth/sign-in',
    'PATCH /me',
    'POST /me/email',
    'POST /invitations',
    'POST /invitations/1/accept',
    'POST /email-verification/request',
    'POST /email-verification/verify',
  ]) {
    const [method, path] = route.split(' ');
    for (const body of [arrays, `{"email":${arrays}}`, `{"other":${objects}}`]) {
      const headers = { ...from(++calls), 'content-type': 'application/json' };
      const response = await fetch(api.origin + path, { method, body, headers });
      expect([route, response.status, await response.text()]).toEqual([
        route,
        400,
        expect.stringContaining(path.startsWith('/email-') ? 'errorCode' : 'nested too deeply'),
      ]);
    }
  }
});

it.each([
  ['the example', {}],
  ['the activation variant', { activation: true }],
  [
    'an app with its own keys',
    { throttler: { generateKey: (context) => context.getHandler().name } },
  ],
])('counts a request once under a global ThrottlerGuard, in %s', async (_, options) => {
  const providers = [{ provide: APP_GUARD, useClass: ThrottlerGuard }];
  const api = await startInApp({ ...options, providers });
  for (const route of [
    'POST /auth/register',
    'POST /auth/login',
    'PATCH /me',
    'POST /auth/reset-password',
    'POST /me/email',
    'POST /invitations',
    'POST /invitations/1/accept',
  ]) {
    const responses = await times(11, () => api.call(route, {}, undefined, from(999)));
    expect([route, tally(responses)[429]]).toEqual([route, 1]);
  }
});
