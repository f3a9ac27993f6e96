import { Controller, Post, UseGuards } from '@nestjs/common';
import { EmailVerificationThrottlerGuard } from '../../src';
import { ANN, from, outcome, tally } from '../support/api';
import { sqlRecorder } from '../support/databases';
import { startHost } from '../support/host';
import { times } from '../support/waiting';

it('allows 10 sends and 60 checks by default, and refuses the rest with no SQL', async () => {
  const { statements, logger } = sqlRecorder();
  const host = await startHost(
    { throttle: undefined, delivery: { mode: 'inline' } },
    { typeorm: { logger } },
  );
  expect(tally(await times(11, (index) => host.request(`user${index}@example.com`)))).toEqual({
    202: 10,
    '429 rate_limited': 1,
  });
  expect(tally(await times(61, () => host.status('x')))).toEqual({
    '410 token_invalid': 60,
    '429 rate_limited': 1,
  });
  statements.length = 0;
  expect([await host.request(), await host.cancel('x')].map(outcome)).toEqual(
    Array(2).fill('429 rate_limited'),
  );
  expect(statements).toEqual([]);
});

it.each([
  ['the ports of one IPv4 address', (index) => `198.18.0.1:${1000 + index}`, 1],
  ['a /56', (index) => `2001:db8:0:${index.toString(16)}::1`, 4],
  ['a /48', (index) => `2001:db8:0:${index.toString(16)}00::1`, 8],
])('gives %s its multiple of the limit of one client', async (_, ip, multiple) => {
  const host = await startHost({ throttle: { check: { limit: 1 } } });
  const answers = await times(12, (index) => host.status('x', { 'x-forwarded-for': ip(index) }));
  expect(tally(answers)['410 token_invalid']).toBe(multiple);
});

it("does not count one client's refused requests against its neighbours", async () => {
  const host = await startHost({ throttle: { check: { limit: 1 } } });
  await times(12, () => host.status('x', { 'x-forwarded-for': '2001:db8::1' }));
  expect(outcome(await host.status('x', { 'x-forwarded-for': '2001:db8:0:1::1' }))).toBe(
    '410 token_invalid',
  );
});

it("counts a client's requests and resends of a day, whatever the address", async () => {
  const host = await startHost({ throttle: { daily: { limit: 2 } } });
  const token = await host.token();
  host.clock.advance(60);
  const answers = [
    await host.resend(token),
    await host.request('bob@example.com'),
    await host.request('bob@example.com', from(1)),
  ];
  expect(answers.map(outcome)).toEqual(['202', '429 rate_limited', '202']);
  expect(answers[1].body.details.retry_after).toBeGreaterThan(86_000);
});

it("fails closed when the host's storage fails, and never shows it a client's address", async () => {
  const increment = jest.fn().mockRejectedValue(new Error('Connection is closed.'));
  const host = await startHost({ throttle: { storage: { increment } } });
  expect(outcome(await host.request(ANN, from(1)))).toBe('503 store_unavailable');
  expect(increment.mock.calls[0][0]).toMatch(/^[0-9a-f]{64}$/);
  expect(host.logged('error')).toEqual([expect.stringContaining('throttle.storage')]);
});

it('refuses an async clientKey, which would make everyone one client', async () => {
  const host = await startHost({ clientKey: async () => 'ann' });
  expect(outcome(await host.request())).toBe('500');
  expect(host.logged('error', /cannot be async/)).toHaveLength(1);
});

it("guards a route of the host's own, with controller: false", async () => {
  @Controller()
  class OwnController {
    @Post('own')
    @UseGuards(EmailVerificationThrottlerGuard)
    own() {
      return {};
    }
  }
  const host = await startHost(
    { controller: false, throttle: { check: { limit: 1 } } },
    { controllers: [OwnController] },
  );
  expect(
    [await host.request(), await host.send('/own'), await host.send('/own')].map(outcome),
  ).toEqual(['404', '201', '429 rate_limited']);
  const { token } = await host.service.request({ email: ANN });
  await expect(
    host.service.verify({ token, otp: await host.smtp.nextCode(ANN) }),
  ).resolves.toMatchObject({ email: ANN });
});
