import { ValidationPipe } from '@nestjs/common';
import { APP_GUARD, APP_PIPE, NestFactory } from '@nestjs/core';
import { getOptionsToken, ThrottlerGuard } from '@nestjs/throttler';
import { AccountsModule } from '../../example/accounts/accounts.module';
import { AppModule } from '../../example/accounts/app.module';
import { hashPassword } from '../../example/accounts/auth/passwords';
import { Config } from '../../example/accounts/config';
import { PasswordAttempt } from '../../example/accounts/storage/typeorm/entities';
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

const HOME = '203.0.113.7';
const AWAY = '203.0.113.8';

const postFrom = (api, ip, path, body, session) =>
  api.call(`POST ${path}`, { password: PASSWORD, ...body }, session, { 'x-forwarded-for': ip });
const loginFrom = (api, ip, email = ANN, password = PASSWORD) =>
  postFrom(api, ip, '/auth/login', { email, password });
const registerFrom = async (api, ip) =>
  succeeded(await postFrom(api, ip, '/auth/register', { email: ANN }));
const spendFrom = async (api, ip, path, ...challenge) => {
  const body = { email_verification_proof: await api.proof(...challenge) };
  return succeeded(await postFrom(api, ip, path, body, challenge[2]));
};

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

  it('keep their count through a correction of the address', async () => {
    const api = await startAccounts();
    const session = await api.register(ANN);
    await guess(api, ANN, 10);
    succeeded(await api.correct(session, EVE));
    expect(outcome(await api.login(EVE))).toBe('429');
  });

  it('have another count for a change of address, which all sessions share', async () => {
    const api = await startAccounts();
    const sessions = [await api.register(ANN), succeeded(await api.login(ANN)).accessToken];
    await guess(api, ANN, 10);
    const proof = await api.proof('change-email', BOB, sessions[0]);
    for (let count = 0; count < 10; count++) {
      expect(outcome(await api.change(sessions[count % 2], proof, WRONG))).toBe('403');
    }
    expect(outcome(await api.change(sessions[0], proof))).toBe('429');
  });

  it('are not blamed when right ones arrive at once', async () => {
    const api = await startAccounts();
    await api.register(ANN);
    const [released, scrypt] = [gate(), api.scrypt.getMockImplementation()];
    afterTest(released.open);
    api.scrypt.mockImplementation((...args) => void released.opened.then(() => scrypt(...args)));
    const logins = times(10, () => api.login(ANN));
    await eventually(async () =>
      expect(await api.dataSource.manager.countBy(PasswordAttempt, { state: 'pending' })).toBe(10),
    );
    for (const { body } of await times(4, () => api.login(ANN))) {
      expect(body).toEqual({ statusCode: 429, message: expect.stringContaining('busy') });
    }
    released.open();
    expect(tally(await logins)).toEqual({ 201: 10 });
  });

  it('are neither added to nor cleared by the right one', async () => {
    const api = await startAccounts();
    await api.register(ANN);
    await guess(api, ANN, 9);
    succeeded(await api.login(ANN));
    expect((await guess(api, ANN, 2)).map(outcome)).toEqual(['401', '429']);
  });

  it('end after 15 minutes, however many were refused, and leave only the known networks', async () => {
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
    const rows = await api.dataSource.manager.find(PasswordAttempt);
    expect(rows.map(({ state }) => state)).toEqual(['right', 'right']);
  });

  it.each(['reset-password', 'sign-in'])('do not show a stranger a %s', async (purpose) => {
    const api = await startAccounts();
    await api.register(ANN);
    await guess(api, ANN, 10);
    await guess(api, BOB, 10);
    await spendFrom(api, HOME, `/auth/${purpose}`, purpose, ANN);
    const [ann, bob] = [await api.login(ANN, WRONG), await api.login(BOB, WRONG)];
    expect([ann.status, ann.body]).toEqual([429, bob.body]);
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

describe('a known network', () => {
  const afterRegistering = (path, purpose) => async (api) => {
    await api.registerVerified(ANN);
    await spendFrom(api, HOME, path, purpose, ANN);
  };

  it.each(
    [
      ['a registration', (api) => registerFrom(api, HOME)],
      ['a registration with activation', (api) => registerFrom(api, HOME), true],
      ['a login', (api) => api.register(ANN).then(() => loginFrom(api, HOME))],
      ['a reset', afterRegistering('/auth/reset-password', 'reset-password')],
      ['a sign-in by code', afterRegistering('/auth/sign-in', 'sign-in')],
      [
        'an invitation',
        async (api) => {
          const path = `/invitations/${await api.invite(ANN)}/accept`;
          await spendFrom(api, HOME, path, 'accept-invitation', ANN);
        },
      ],
      [
        'a change of address',
        async (api) =>
          spendFrom(api, HOME, '/me/email', 'change-email', ANN, await api.register(BOB)),
      ],
    ].map(([name, prepare, activation = false]) => [name, prepare, activation]),
  )('lets the owner past strangers after %s', async (_, prepare, activation) => {
    const api = await startInApp({ activation });
    await prepare(api);
    await loginFrom(api, AWAY, ANN, WRONG);
    await guess(api, ANN, 9);
    expect([await loginFrom(api, HOME), await loginFrom(api, AWAY)].map(outcome)).toEqual([
      '201',
      '429',
    ]);
  });

  it('is an IPv6 /48 with 10 more guesses, answered as for no account', async () => {
    const api = await startAccounts();
    await registerFrom(api, '2001:db8:1::1');
    await guess(api, ANN, 10);
    await guess(api, BOB, 10);
    const { body } = await loginFrom(api, '2001:db8:1::1', BOB, WRONG);
    expect(outcome(await loginFrom(api, '2001:db8:2::1'))).toBe('429');
    for (let count = 0; count < 10; count++) {
      const ip = `2001:db8:1:${count}f00::2`;
      succeeded(await loginFrom(api, ip));
      expect((await loginFrom(api, ip, ANN, WRONG)).body).toEqual(body);
    }
    expect((await loginFrom(api, '2001:db8:1::1')).body).toEqual(body);
  });

  it('never blames wrong passwords for right ones that arrive at once', async () => {
    const api = await startAccounts();
    await registerFrom(api, '2001:db8:1::1');
    await guess(api, ANN, 10);
    let calls = 0;
    const responses = await times(30, () => loginFrom(api, `2001:db8:1:${++calls}::1`));
    expect(responses.filter(({ body }) => !body.accessToken && !/busy/.test(body.message))).toEqual(
      [],
    );
  });

  it('counts for one account, and ends with a claim', async () => {
    const api = await startAccounts();
    await registerFrom(api, AWAY);
    await api.register(BOB);
    await guess(api, BOB, 10);
    expect(outcome(await loginFrom(api, AWAY, BOB))).toBe('429');
    await spendFrom(api, HOME, '/auth/reset-password', 'reset-password', ANN);
    await guess(api, ANN, 10);
    expect(outcome(await loginFrom(api, AWAY))).toBe('429');
  });

  it('ends a year after its last use', async () => {
    const api = await startAccounts();
    const start = Date.now();
    const now = jest.spyOn(Date, 'now').mockReturnValue(start);
    await registerFrom(api, HOME);
    for (const [days, status] of [
      [364, '201'],
      [728, '201'],
      [1093, '429'],
    ]) {
      now.mockReturnValue(start + days * 24 * 60 * MINUTE);
      await guess(api, ANN, 10);
      expect(outcome(await loginFrom(api, HOME))).toBe(status);
    }
  });

  it('is stored under a digest that needs the pepper', async () => {
    const api = await startAccounts();
    await registerFrom(api, HOME);
    await guess(api, ANN, 10);
    expect(JSON.stringify(await api.dataSource.manager.find(PasswordAttempt))).not.toContain(HOME);
    api.app.get(Config).pepper = 'another pepper';
    await guess(api, ANN, 10);
    expect(outcome(await loginFrom(api, HOME))).toBe('429');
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
