import { ForbiddenException } from '@nestjs/common';
import { map } from 'rxjs';
import { EmailVerificationClient, EmailVerificationClientError } from '../../src/client';
import { ANN, otherThan, outcome } from '../support/api';
import { startHost } from '../support/host';

const clientOf = (host, options) =>
  new EmailVerificationClient({ baseUrl: `${host.origin}/email-verification/`, ...options });

async function expectFlow(host, client) {
  expect(await client.request({ email: ANN })).toMatchObject({ email: ANN, otpLength: 6 });
  const { proof, ...rest } = await client.verify(await host.smtp.nextCode(ANN));
  expect(rest).toEqual({ email: ANN, purpose: 'verify-email', proofExpiresIn: 900 });
  expect(outcome(await host.signUp(proof))).toBe('201');
}

it('keeps the token, and gives what the service would', async () => {
  const host = await startHost({ delivery: { mode: 'inline' } });
  const client = clientOf(host);
  const expected = await host.service.request({ email: ANN });
  expect(await client.request({ email: ANN })).toEqual({
    ...expected,
    token: undefined,
    reference: expect.any(String),
  });
  host.clock.advance(60);
  expect((await client.resend()).resendsRemaining).toBe(1);
  await client.cancel();
  await expect(client.status()).rejects.toMatchObject({ errorCode: 'token_invalid' });
});

it('throws errors with errorCode and details, and keeps its token through them', async () => {
  const host = await startHost();
  const client = clientOf(host);
  await client.request({ email: ANN });
  const otp = await host.smtp.nextCode(ANN);
  await expect(client.request({ email: ANN })).rejects.toMatchObject({
    errorCode: 'cooldown',
    statusCode: 429,
    details: { retry_after: 60 },
  });
  await expect(client.verify(otherThan(otp))).rejects.toBeInstanceOf(EmailVerificationClientError);
  expect((await client.status()).attemptsRemaining).toBe(4);
  await host.close();
  await expect(client.status()).rejects.toMatchObject({
    errorCode: 'network_error',
    statusCode: 0,
  });
});

it('resumes from a storage', async () => {
  const host = await startHost();
  const items = new Map();
  const storage = {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => items.set(key, value),
    removeItem: (key) => items.delete(key),
  };
  const { reference } = await clientOf(host, { storage }).request({ email: ANN });
  const resumed = clientOf(host, { storage });
  expect((await resumed.status()).reference).toBe(reference);
  await resumed.cancel();
  expect(items.size).toBe(0);
});

it("sends the host's headers, and reports a hook's refusal", async () => {
  const beforeRequest = ({ request }) => {
    if (!request.headers.authorization) throw new ForbiddenException('Sign in first.');
  };
  const host = await startHost({ beforeRequest });
  await expect(clientOf(host).request({ email: ANN })).rejects.toMatchObject({
    errorCode: 'unexpected_response',
    statusCode: 403,
    message: 'Sign in first.',
  });
  await expectFlow(
    host,
    clientOf(host, { headers: async () => ({ Authorization: 'Bearer ann' }) }),
  );
});

it("unwraps a host's envelope, and does not mistake one for a challenge", async () => {
  const intercept = (_context, next) =>
    next.handle().pipe(map((data) => ({ message: 'Success', data })));
  const host = await startHost(
    {},
    { configure: (app) => app.useGlobalInterceptors({ intercept }) },
  );
  await expect(clientOf(host).request({ email: 'bob@example.com' })).rejects.toMatchObject({
    errorCode: 'unexpected_response',
    message: expect.stringContaining('set `unwrap`'),
  });
  await expectFlow(host, clientOf(host, { unwrap: (body) => body.data }));
});

it('works with the token in a cookie', async () => {
  const host = await startHost({ tokenTransport: 'cookie' });
  let cookie = '';
  const withJar = async (url, init) => {
    const response = await fetch(url, { ...init, headers: { ...init.headers, cookie } });
    cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
    return response;
  };
  await expectFlow(host, clientOf(host, { fetch: withJar }));
});

it('reads a refusal from its header when a filter has rewritten the body', async () => {
  const filter = {
    catch: (error, host) =>
      host
        .getArgByIndex(1)
        .status(error.getStatus())
        .json({ error: { text: 'No' } }),
  };
  const host = await startHost({}, { configure: (app) => app.useGlobalFilters(filter) });
  const client = clientOf(host, { unwrap: (body) => (body.error ? body.data.none : body) });
  await client.request({ email: ANN });
  await expect(client.verify(otherThan(await host.smtp.nextCode(ANN)))).rejects.toMatchObject({
    errorCode: 'otp_incorrect',
    details: { attempts_remaining: 4 },
  });
});

it('shares a call that is in flight, also when one caller leaves, and repeats a verification', async () => {
  const host = await startHost();
  const client = clientOf(host);
  await Promise.all([client.request({ email: ANN }), client.request({ email: ANN })]);
  const otp = await host.smtp.nextCode(ANN);
  const leaving = new AbortController();
  const calls = Promise.allSettled([
    client.verify(otherThan(otp), leaving),
    client.verify(otherThan(otp)),
  ]);
  leaving.abort();
  expect((await calls).map(({ reason }) => reason.errorCode)).toEqual([
    'network_error',
    'otp_incorrect',
  ]);
  expect((await client.status()).attemptsRemaining).toBe(4);
  expect((await client.verify(otp)).proof).toBe((await client.verify(otp)).proof);
});

it('gives up and aborts at its time-out', async () => {
  const silent = jest.fn(() => new Promise(() => undefined));
  const client = new EmailVerificationClient({ baseUrl: '', fetch: silent, timeoutMs: 20 });
  await expect(client.status()).rejects.toMatchObject({ errorCode: 'network_error' });
  expect(silent.mock.calls[0][1].signal.aborted).toBe(true);
});

it('prefers its memory to a full storage that holds an older token', async () => {
  const host = await startHost();
  const storage = {
    getItem: () => 'stale',
    setItem: () => Promise.reject(new Error('Full')),
    removeItem: () => Promise.reject(new Error('Full')),
  };
  await expectFlow(host, clientOf(host, { storage }));
});
