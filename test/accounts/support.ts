import crypto from 'node:crypto';
import { Logger } from '@nestjs/common';
import { EmailVerificationService } from 'nestjs-email-verification';
import { DataSource } from 'typeorm';
import { SessionsService } from '../../example/accounts/auth/sessions.service';
import { start } from '../../example/accounts/start';
import { AccountsStore } from '../../example/accounts/storage/accounts.store';
import { UsersService } from '../../example/accounts/users.service';
import { from, outcome, TOKEN } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startSmtp } from '../support/smtp';
import { eventually, gate } from '../support/waiting';
import { orm, rootModuleFor } from './orms';

export const ANN = 'ann@example.com';
export const BOB = 'bob@example.com';
export const EVE = 'eve@example.com';
export const PASSWORD = 'the first password';
export const NEW_PASSWORD = 'the second password';
export const JWT_SECRET = 'a secret that only these tests use, 0001';

const { scrypt: realScrypt } = crypto;

afterEach(() => jest.restoreAllMocks());

/** Keeps the log out of the test's output, and returns its warnings and errors. */
export function captureLog() {
  const lines = [];
  for (const level of ['warn', 'error']) {
    for (const logger of [Logger, Logger.prototype]) {
      jest.spyOn(logger, level).mockImplementation((line) => void lines.push(String(line)));
    }
  }
  return lines;
}

/** Real scrypt at a low cost, since the real cost would take most of each test's time. */
export function cheapenScrypt() {
  return jest
    .spyOn(crypto, 'scrypt')
    .mockImplementation((password, salt, length, _cost, done) =>
      realScrypt(password, salt, length, { N: 16 }, done),
    );
}

const startOnOrm = async (env, _smtp) => start(env, await rootModuleFor(env.DATABASE_URL));

/** The example, on a scratch database and with an SMTP server of its own. */
export async function startAccounts(env = {}, boot = startOnOrm) {
  const [logs, scrypt] = [captureLog(), cheapenScrypt()];
  const [smtp, { type, url }] = [await startSmtp(), await scratchDatabase()];
  const app = await boot(
    {
      PORT: '0',
      DATABASE_URL: url?.replace(/^\w+/, type),
      SMTP_URL: smtp.url,
      TRUST_PROXY: 'loopback',
      JWT_SECRET,
      ...env,
    },
    smtp,
  );
  afterTest(() => app.close());
  return {
    ...clientOf(await app.getUrl(), smtp),
    app,
    smtp,
    logs,
    scrypt,
    users: app.get(UsersService),
    sessions: app.get(SessionsService),
    service: app.get(EmailVerificationService),
    store: app.get(AccountsStore),
    dataSource: orm === 'typeorm' ? app.get(DataSource) : undefined,
  };
}

/** Each call comes from another IP address unless its headers name one, so no limit interferes. */
export function clientOf(origin, smtp) {
  let calls = 0;
  async function call(route, json, session, headers) {
    const [method, path] = route.split(' ');
    const response = await fetch(origin + path, {
      method,
      body: JSON.stringify(json),
      headers: {
        ...from(++calls),
        ...(json && { 'content-type': 'application/json' }),
        ...(session && { authorization: `Bearer ${session}` }),
        ...headers,
      },
    });
    const text = await response.text();
    return { status: response.status, headers: response.headers, body: text && JSON.parse(text) };
  }
  const withProof = (route, proof, password, session) =>
    call(route, { email_verification_proof: proof, password }, session);

  const api = {
    origin,
    call,
    me: async (session) => (await call('GET /me', undefined, session)).body,
    login: (email, password = PASSWORD) => call('POST /auth/login', { email, password }),
    correct: (session, email) => call('PATCH /me', { email }, session),
    reset: (proof, password = NEW_PASSWORD) =>
      withProof('POST /auth/reset-password', proof, password),
    change: (session, proof, password = PASSWORD) =>
      withProof('POST /me/email', proof, password, session),
    changePassword: (session, currentPassword = PASSWORD, password = NEW_PASSWORD) =>
      call('POST /me/password', { currentPassword, password }, session),
    deleteAccount: (session, proof) => withProof('DELETE /me', proof, undefined, session),
    signIn: (proof) => withProof('POST /auth/sign-in', proof),
    accept: (id, proof, password = NEW_PASSWORD) =>
      withProof(`POST /invitations/${id}/accept`, proof, password),
    request: (purpose, email, session) =>
      call('POST /email-verification/request', { purpose, email }, session),
    verify: ({ token, otp }) => call('POST /email-verification/verify', { [TOKEN]: token, otp }),

    async register(email, password = PASSWORD) {
      return succeeded(await call('POST /auth/register', { email, password })).accessToken;
    },
    async registerVerified(email) {
      const session = await api.register(email);
      await api.proof('verify-email', email, session);
      return session;
    },
    async invite(email, session) {
      session ??= await api.registerVerified('inviter@example.com');
      return succeeded(await call('POST /invitations', { email }, session)).id;
    },
    /** The newest email to `address` whose subject has `words`. */
    mail: (address, words) =>
      eventually(() => {
        const mail = smtp.mails.findLast(
          ({ recipients, subject }) => recipients.includes(address) && subject.includes(words),
        );
        if (!mail) throw new Error(`No email for ${address} says "${words}".`);
        return mail;
      }, 5000),
    /** Opens or resumes a challenge, and reads its email. */
    async open(purpose, email, session) {
      const body = succeeded(await api.request(purpose, email, session));
      const mail = await api.mail(email, body.reference);
      return { token: body[TOKEN], otp: mail.otp, mail };
    },
    /** For a user who has had no such email yet. */
    async deletionProof(session) {
      const { email } = await api.me(session);
      const { verificationToken: token } = succeeded(
        await call('POST /me/deletion', undefined, session),
      );
      const { otp } = await api.mail(email, 'approval');
      return succeeded(await api.verify({ token, otp })).email_verification_proof;
    },
    async proof(...args) {
      return succeeded(await api.verify(await api.open(...args))).email_verification_proof;
    },
  };
  return api;
}

export function succeeded(response) {
  expect(outcome(response)).toMatch(/^20\d$/);
  return response.body;
}

/**
 * Sends a request and holds it at its first call of `object[method]`, with all that it has read so
 * far. Other requests run meanwhile. The returned function lets it go on, and gives its response.
 */
export async function holdAt(object, method, send) {
  const [reached, released] = [gate(), gate()];
  const original = object[method];
  object[method] = async (...args) => {
    object[method] = original;
    reached.open();
    await released.opened;
    return original.apply(object, args);
  };
  afterTest(released.open);
  const response = send();
  expect(await Promise.race([reached.opened, response])).toBeUndefined();
  return () => {
    released.open();
    return response;
  };
}

/** The three ways in which the owner of an address takes its account. Each prepares its last call. */
export const CLAIMS = Object.entries({
  'a reset': async (api, email) => {
    const proof = await api.proof('reset-password', email);
    return () => api.reset(proof);
  },
  'a sign-in by code': async (api, email) => {
    const proof = await api.proof('sign-in', email);
    return () => api.signIn(proof);
  },
  'an invitation': async (api, email) => {
    const id = await api.invite(email);
    const proof = await api.proof('accept-invitation', email);
    return () => api.accept(id, proof);
  },
});
