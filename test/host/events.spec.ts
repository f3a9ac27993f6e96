import { filter, map } from 'rxjs';
import { ANN, otherThan, outcome } from '../support/api';
import { startHost } from '../support/host';
import { refuseRecipients } from '../support/smtp';

it('tells of every step', async () => {
  const host = await startHost({
    maxAttempts: 1,
    delivery: { mode: 'inline' },
    throttle: { send: { limit: 5 } },
    beforeRequest: () => ({ userId: 7 }),
  });
  await host.signUp(await host.proof());
  const { token } = await host.open();
  await host.request();
  host.clock.advance(60);
  await host.resend(token);
  await host.verify(token, otherThan(await host.smtp.nextCode(ANN)));
  refuseRecipients(host.smtp, 550);
  await host.request('bob@example.com');
  await host.request();

  const facts = { at: expect.any(Date), email: ANN, purpose: 'verify-email' };
  const about = (type, rest) => ({
    type,
    ...facts,
    reference: expect.any(String),
    userId: '7',
    id: { sent: expect.any(String) }[type],
    ...rest,
  });
  expect(host.events).toEqual([
    ...['requested', 'sent', 'verified', 'proof_used', 'requested', 'sent'].map((type) =>
      about(type),
    ),
    { type: 'limited', ...facts, errorCode: 'cooldown', retryAfter: 60 },
    about('resent'),
    about('sent'),
    about('wrong_guess', { attemptsRemaining: 0 }),
    about('locked'),
    about('requested', { email: 'bob@example.com' }),
    about('delivery_failed', { email: 'bob@example.com', cause: expect.stringContaining('550') }),
    {
      type: 'limited',
      at: new Date(host.clock()),
      errorCode: 'rate_limited',
      retryAfter: expect.any(Number),
    },
  ]);
});

it("marks a decoy's events, and no others", async () => {
  const decisions = {
    'skip@example.com': { skipMail: true },
    'notice@example.com': { notice: 'no-account' },
  };
  const host = await startHost({
    maxAttempts: 1,
    delivery: { mode: 'inline' },
    beforeRequest: ({ email }) => decisions[email],
  });
  for (const email of Object.keys(decisions)) {
    const token = await host.token(email);
    host.clock.advance(60);
    await host.resend(token);
    await host.verify(token, '000000');
  }
  const ofDecoys = host.events.splice(0);
  await host.proof();

  expect(new Set(ofDecoys.map(({ type }) => type))).toEqual(
    new Set(['requested', 'sent', 'resent', 'wrong_guess', 'locked']),
  );
  expect(ofDecoys.filter(({ decoy }) => decoy !== true)).toEqual([]);
  expect(host.events.map((event) => 'decoy' in event)).toEqual([false, false, false]);
});

it('survives subscribers that throw, and only logs them', async () => {
  const host = await startHost();
  const fail = () => {
    throw new Error('A broken subscriber');
  };
  const verified = host.service.events.pipe(filter(({ type }) => type === 'verified'));
  verified.subscribe(fail);
  verified.subscribe({ next: async () => fail() });
  verified.pipe(map(fail)).subscribe();
  const direct = jest.fn(fail);
  host.service.events.subscribe(direct);

  expect(outcome(await host.signUp(await host.proof()))).toBe('201');
  expect(direct).toHaveBeenCalledTimes(4);
  expect(host.logged('error', /A broken subscriber/)).toHaveLength(7);
});
