import { ANN, from, otherThan, outcome, tally } from '../support/api';
import { databaseKind, scratchDatabase } from '../support/databases';
import { startFormat1 } from '../support/format-1';
import { startHost } from '../support/host';
import { refuseRecipients, startSmtp } from '../support/smtp';
import { eventually, times } from '../support/waiting';

const HOME = { 'x-forwarded-for': '2001:db8:0:1::1' };
const KEY = { idempotency_key: 'a key of sixteen or more' };

it('opens whole all that the first release stored', async () => {
  const shared = { smtp: await startSmtp(), database: await scratchDatabase({ persistent: true }) };
  const { smtp } = shared;
  const options = { limits: { escalateAfter: 3 } };
  const old = await startFormat1({ ...shared, options });
  const [unspent, spent] = [
    await old.proof('unspent@example.com'),
    await old.proof('spent@example.com'),
  ];
  await old.signUp(spent);
  const pending = await old.open('길동@example.com', HOME, { locale: 'pt' });
  const revoked = await old.open('revoked@example.com');
  const guessed = await old.open(ANN, from(1));
  for (let guess = 0; guess < 3; guess++) await old.verify(guessed.token, otherThan(guessed.otp));
  const accept = refuseRecipients(smtp, 451);
  const waiting = await old.token('waiting@example.com');
  await eventually(() => expect(smtp.recipients).toContain('waiting@example.com'));
  expect(await old.close()).toBe(0);
  accept();

  const host = await startHost(options, shared);
  expect([await host.signUp(unspent), await host.signUp(spent)].map(outcome)).toEqual([
    '201',
    '400 proof_invalid',
  ]);
  expect(
    [await host.request(ANN, from(1)), await host.request('길동@example.com', HOME)].map(outcome),
  ).toEqual(Array(2).fill('429 cooldown'));
  expect(await host.service.inspect({ email: ANN })).toMatchObject({
    mailsLastHour: 1,
    wrongGuesses: 3,
    challenges: [{ status: 'pending', delivery: 'sent' }],
  });
  expect((await host.open(ANN, from(2))).otp).toHaveLength(9);
  expect((await host.status(guessed.token)).body.attempts_remaining).toBe(2);
  expect(await host.service.revoke({ email: 'revoked@example.com' })).toBe(1);
  expect(outcome(await host.verify(revoked.token, revoked.otp))).toBe('410 token_invalid');

  host.clock.advance(60);
  await host.poll();
  expect(outcome(await host.verify(waiting, await smtp.nextCode('waiting@example.com')))).toBe(
    '200',
  );
  await host.resend(pending.token);
  expect((await smtp.nextMail('길동@example.com')).html).toContain('lang="pt-BR"');
  const twice = [
    await host.verify(pending.token, pending.otp, {}, KEY),
    await host.verify(pending.token, pending.otp, {}, KEY),
  ];
  expect(tally(twice)).toEqual({ 200: 2 });
});

// SQLite serves one process.
if (databaseKind !== 'sqlite') {
  it('shares a database with the first release, which runs on through the migration', async () => {
    const shared = { smtp: await startSmtp(), database: await scratchDatabase() };
    const old = await startFormat1(shared);
    const before = await old.open('before@example.com');
    const host = await startHost({ beforeRequest: ({ request }) => request.body.decision }, shared);

    for (const [first, second] of [
      [old, host],
      [host, old],
    ]) {
      const { token, otp } = await first.open(ANN, from(1), {
        decision: { context: { tenant: 7 } },
      });
      expect(outcome(await second.request(ANN, from(1)))).toBe('429 cooldown');
      expect((await second.verify(token, otherThan(otp))).body.details.attempts_remaining).toBe(4);
      const { body } = await second.verify(token, otp, {}, KEY);
      expect(outcome(await first.signUp(body.email_verification_proof))).toBe('201');
    }
    expect(outcome(await old.verify(before.token, before.otp))).toBe('200');
    const requests = await times(30, (index) =>
      [old, host][index % 2].request('bob@example.com', from(index)),
    );
    expect(tally(requests)).toEqual({ 202: 10, '429 send_limit': 20 });
  });
}
