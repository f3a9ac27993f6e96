import { NestFactory } from '@nestjs/core';
import { JwtService } from '@nestjs/jwt';
import { hashPassword, isPassword } from '../../example/accounts/auth/passwords';
import { withStandIns } from '../../example/accounts/demo/stand-ins';
import { start } from '../../example/accounts/start';
import { from, outcome, tally } from '../support/api';
import { eventually, times } from '../support/waiting';
import {
  ANN,
  BOB,
  captureLog,
  CLAIMS,
  EVE,
  JWT_SECRET,
  PASSWORD,
  startAccounts,
  succeeded,
} from './support';

describe('the settings', () => {
  // So that a check which fails to refuse them connects to nothing.
  const forbidBoot = () =>
    jest.spyOn(NestFactory, 'create').mockRejectedValue(new Error('The app would boot.'));
  const DEPLOYED = {
    PORT: '0',
    APP_URL: 'https://acme.example',
    DATABASE_URL: 'postgres://127.0.0.1:1/never-opened',
    SMTP_URL: 'smtp://127.0.0.1:1',
    MAIL_FROM: 'no-reply@acme.example',
    JWT_SECRET,
    EMAIL_VERIFICATION_PEPPER: JWT_SECRET,
  };

  it.each(['DATABASE_URL', 'SMTP_URL', 'JWT_SECRET', 'EMAIL_VERIFICATION_PEPPER'])(
    'of a deployed app must have %s',
    async (name) => {
      forbidBoot();
      for (const sign of [{}, { APP_URL: 'http://127.0.0.1', NODE_ENV: 'production' }]) {
        await expect(start({ ...DEPLOYED, ...sign, [name]: '' })).rejects.toThrow(name);
      }
    },
  );

  it('must not have a short secret', async () => {
    forbidBoot();
    await expect(start({ ...DEPLOYED, JWT_SECRET: 'secret' })).rejects.toThrow('32 characters');
  });

  it('must name a database that the app knows', async () => {
    forbidBoot();
    await expect(start({ ...DEPLOYED, DATABASE_URL: 'redis://127.0.0.1:1' })).rejects.toThrow(
      'must start with',
    );
  });

  it('of a trial have random secrets, with a warning if its database lasts', async () => {
    const logs = captureLog();
    const given = { DATABASE_URL: DEPLOYED.DATABASE_URL, SMTP_URL: DEPLOYED.SMTP_URL };
    const trials = await times(2, () => withStandIns(given));
    const secrets = trials.flatMap(({ env }) => [env.JWT_SECRET, env.EMAIL_VERIFICATION_PEPPER]);
    expect(new Set(secrets).size).toBe(4);
    expect(logs).toContain('JWT_SECRET is not set, so it changes at each start.');
  });

  it('show an inbox only for the embedded mail server', async () => {
    const real = await startAccounts();
    expect(outcome(await real.call('GET /demo/inbox'))).toBe('404');

    const embedded = await startAccounts({ SMTP_URL: '' });
    expect(embedded.origin).toMatch('//127.0.0.1:');
    await embedded.register(ANN);
    await eventually(async () =>
      expect((await embedded.call('GET /demo/inbox')).body).toMatchObject([{ to: ANN }]),
    );
  });

  it.each([
    ['', 1],
    ['false', 1],
    ['true', 2],
    ['1', 2],
  ])('with TRUST_PROXY=%j see %i clients behind a proxy', async (TRUST_PROXY, clients) => {
    const api = await startAccounts({ TRUST_PROXY });
    const request = jest.spyOn(api.service, 'request');
    await api.register(ANN);
    await api.register(BOB);
    expect(new Set(request.mock.calls.map(([{ client }]) => client)).size).toBe(clients);
  });
});

it('throttles each route that sends an email or hashes a password', async () => {
  const api = await startAccounts();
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

it("passes the caller's IP address and language on", async () => {
  const api = await startAccounts();
  const request = jest.spyOn(api.service, 'request');
  const headers = { ...from(7), 'accept-language': 'de' };
  const body = { email: BOB, password: PASSWORD };
  const { accessToken } = succeeded(
    await api.call('POST /auth/register', body, undefined, headers),
  );
  await api.mail(BOB, 'Bestätigungscode');
  succeeded(await api.call('PATCH /me', { email: ANN }, accessToken, headers));
  await api.mail(ANN, 'Bestätigungscode');
  expect(request.mock.calls.map(([{ client }]) => client)).toEqual(['198.18.0.7', '198.18.0.7']);
});

it('refuses bad bodies, and takes no other field from one', async () => {
  const api = await startAccounts();
  const session = await api.register(EVE);
  const emails = [undefined, null, [ANN], { not: '' }, 'ann', `${ANN}\r\nBcc: ${EVE}`, `${ANN}\0`];
  const passwords = [undefined, 12345678, [PASSWORD], 'x'.repeat(129)];
  const responses = await Promise.all([
    ...['POST /auth/register', 'POST /auth/login'].flatMap((route) => [
      api.call(route),
      api.call(route, []),
      ...emails.map((email) => api.call(route, { email, password: PASSWORD })),
      ...passwords.map((password) => api.call(route, { email: ANN, password })),
    ]),
    api.call('POST /auth/register', { email: ANN, password: 'short' }),
    ...emails.map((email) => api.correct(session, email)),
  ]);
  expect(new Set(responses.map(({ status }) => status))).toEqual(new Set([400]));

  const body = { email: ANN, password: PASSWORD, verified: true };
  const { accessToken } = succeeded(await api.call('POST /auth/register', body));
  succeeded(await api.call('PATCH /me', { ...body, email: BOB }, accessToken));
  expect(await api.me(accessToken)).toMatchObject({ verified: false });
});

it('takes only its own, unexpired tokens that name a session', async () => {
  const api = await startAccounts();
  const jwt = new JwtService({ secret: JWT_SECRET });
  const { sub, sid, iat, exp } = jwt.decode(await api.register(ANN));
  expect(exp - iat).toBe(7 * 86_400);
  expect(await api.me(jwt.sign({ sid }))).toMatchObject({ email: ANN });
  for (const token of [
    jwt.sign({ sub }),
    jwt.sign({ sid }, { expiresIn: -1 }),
    jwt.sign({ sid }, { secret: 'another' }),
    jwt.sign({ sid }, { algorithm: 'HS512' }),
  ]) {
    expect(await api.me(token)).toMatchObject({ statusCode: 401 });
    expect(outcome(await api.request('verify-email', ANN, token))).toBe('401 sign_in_required');
  }
});

it('does not take a user for signed out because the database has failed', async () => {
  const api = await startAccounts();
  const session = await api.register(ANN);
  jest.spyOn(api.sessions, 'userOf').mockRejectedValue(new Error('The database has failed.'));
  expect(outcome(await api.request('verify-email', ANN, session))).toBe('500');
});

it('never updates by a condition that has no value, whatever TypeORM would do', async () => {
  const api = await startAccounts();
  for (const id of [undefined, null]) {
    await expect(api.users.updateIf({ id }, { verified: true })).rejects.toThrow('needs a string');
  }
});

describe('a failure after the write', () => {
  const failOnce = (object, method) =>
    jest.spyOn(object, method).mockRejectedValueOnce(new Error('The database has failed.'));

  it.each(CLAIMS)('of %s keeps the proof spent and the squatter out', async (_, prepareClaim) => {
    const api = await startAccounts();
    const squatter = await api.register(ANN);
    const claim = await prepareClaim(api, ANN);
    failOnce(api.service, 'revoke');
    expect(outcome(await claim())).toBe('500');
    expect(outcome(await claim())).toMatch('proof_invalid');
    expect(await api.me(squatter)).toMatchObject({ statusCode: 401 });
  });

  it('of a change keeps the proof spent, and still tells the old address', async () => {
    const api = await startAccounts();
    const session = await api.registerVerified(ANN);
    const proof = await api.proof('change-email', BOB, session);
    failOnce(api.sessions, 'keep');
    expect(outcome(await api.change(session, proof))).toBe('500');
    await api.mail(ANN, 'was changed');
    const { accessToken } = succeeded(await api.login(BOB));
    expect(outcome(await api.change(accessToken, proof))).toMatch('proof_invalid');
  });
});

it('salts each password, and checks it at the real cost', async () => {
  const [hash, again] = await times(2, () => hashPassword('café au lait'));
  expect(hash).not.toBe(again);
  expect(await isPassword('café au lait'.normalize('NFD'), hash)).toBe(true);
  expect(await isPassword('cafe au lait', hash)).toBe(false);
});
