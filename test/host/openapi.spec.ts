import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ERRORS } from '../../src/protocol/error-codes';
import { ANN, TOKEN } from '../support/api';
import { startHost } from '../support/host';

function documentOf(host) {
  const { paths, components } = SwaggerModule.createDocument(
    host.app,
    new DocumentBuilder().build(),
  );
  return {
    paths,
    operation: (route) => paths[`/email-verification/${route}`].post,
    schemaOf: (part) =>
      components.schemas[part.content['application/json'].schema.$ref.split('/').at(-1)],
  };
}

it('describes every route, body, response and error to @nestjs/swagger', async () => {
  const host = await startHost();
  const { paths, operation, schemaOf } = documentOf(host);

  const requested = await host.request();
  const token = requested.body[TOKEN];
  const otp = await host.smtp.nextCode(ANN);
  host.clock.advance(60);
  const answers = [
    ['request', requested],
    ['request', await host.request('ann')],
    ['resend', await host.resend(token)],
    ['resend', await host.resend(token)],
    ['status', await host.status(token)],
    ['verify', await host.verify(token, otp)],
    ['cancel', await host.cancel(token)],
  ];
  for (const [route, { status, body }] of answers) {
    const { properties } = schemaOf(operation(route).responses[status]);
    // Only a purpose for signed-in users has `resumed`.
    const fields = Object.keys(properties).filter((name) => name !== 'resumed');
    expect(new Set(fields)).toEqual(new Set(Object.keys(body)));
    expect(operation(route).responses[status].description).toContain(body.errorCode ?? '');
  }

  const routes = ['request', 'resend', 'verify', 'status', 'cancel'];
  expect(
    routes.map((route) => Object.keys(schemaOf(operation(route).requestBody).properties)),
  ).toEqual([
    ['email', 'purpose', 'locale', 'new_challenge'],
    [TOKEN],
    ['otp', TOKEN, 'idempotency_key'],
    [TOKEN],
    [TOKEN],
  ]);
  expect(operation('cancel').responses[204]).toEqual({ description: expect.any(String) });
  expect(operation('request').responses[429].headers).toHaveProperty('Retry-After');
  expect(routes.map((route) => operation(route).operationId)).toEqual(
    routes.map((route) => `EmailVerificationController_${route}`),
  );
  const described = JSON.stringify(routes.map(operation));
  expect(Object.keys(ERRORS).filter((code) => !described.includes(`\`${code}\``))).toEqual([
    'proof_invalid',
  ]);
  expect(paths['/sign-up'].post.parameters).toEqual([
    expect.objectContaining({ name: 'Email-Verification-Proof', in: 'header' }),
  ]);
});

it('gives examples that work as they stand, in each of two apps', async () => {
  const hosts = [
    await startHost({ purposes: ['sign-up'] }),
    await startHost({ purposes: ['other'] }),
  ];
  for (const host of hosts) {
    const { operation, schemaOf } = documentOf(host);
    const exampleOf = (route) =>
      Object.fromEntries(
        Object.entries(schemaOf(operation(route).requestBody).properties).map(
          ([name, { example = 'string' }]) => [name, example],
        ),
      );
    const { body } = await host.post('/email-verification/request', exampleOf('request'));
    const filledIn = {
      ...exampleOf('verify'),
      [TOKEN]: body[TOKEN],
      otp: await host.smtp.nextCode(ANN),
    };
    expect((await host.post('/email-verification/verify', filledIn)).status).toBe(200);
  }
});
