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
  const intercept = (_context, next) => next.handle().pipe(map((data) => ({ data })));
  const host = await startHost(
    {},
    { configure: (app) => app.useGlobalInterceptors({ intercept }) },
  );
  await expect(clientOf(host).request({ email: 'bob@example.com' })).rejects.toMatchObject({
    errorCode: 'unexpected_response',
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
