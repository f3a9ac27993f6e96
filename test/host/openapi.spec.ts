import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ERRORS } from '../../src/common/error-codes';
import { ANN, TOKEN } from '../support/api';
import { startHost } from '../support/host';

const schemaOf = (part) => part.content['application/json'].schema;

it('describes every route, body, answer and error to @nestjs/swagger', async () => {
  const host = await startHost();
  const { paths } = SwaggerModule.createDocument(host.app, new DocumentBuilder().build());
  const operation = (route) => paths[`/email-verification/${route}`].post;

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
    expect(new Set(Object.keys(properties))).toEqual(new Set(Object.keys(body)));
    expect(properties.errorCode?.enum ?? [undefined]).toContain(body.errorCode);
  }

  const routes = ['request', 'resend', 'verify', 'status', 'cancel'];
  expect(
    routes.map((route) => Object.keys(schemaOf(operation(route).requestBody).properties)),
  ).toEqual([['email', 'purpose', 'locale'], [TOKEN], ['otp', TOKEN], [TOKEN], [TOKEN]]);
  expect(operation('cancel').responses[204]).toEqual({ description: expect.any(String) });
  expect(operation('request').responses[429].headers).toHaveProperty('Retry-After');
  const described = JSON.stringify(routes.map(operation));
  expect(Object.keys(ERRORS).filter((code) => !described.includes(`"${code}"`))).toEqual([
    'proof_invalid',
  ]);
  expect(paths['/sign-up'].post.parameters).toEqual([
    expect.objectContaining({ name: 'Email-Verification-Proof', in: 'header' }),
  ]);
});
