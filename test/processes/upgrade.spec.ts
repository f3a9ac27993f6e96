import { ANN, from, otherThan, outcome, tally, TOKEN } from '../support/api';
import { databaseKind, scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { startRelease } from '../support/release';
import { lookUpLink, signedInAs, signedInPurpose } from '../support/signed-in';
import { refuseRecipients, startSmtp } from '../support/smtp';
import { eventually, times } from '../support/waiting';

// Redis came with version 0.3.
const MINORS = databaseKind === 'redis' ? [3, 4] : [1, 2, 3, 4];
const ID_HEADER = 'x-email-verification-id';
const CONTEXT = { tenant: 7, name: '길동' };
const HOME = { 'x-forwarded-for': '2001:db8:0:1::1' };
const KEY = { idempotency_key: 'a key of sixteen or more' };

it.each(MINORS)('opens whole all that version 0.%i stored', async (minor) => {
  const shared = { smtp: await startSmtp(), database: await scratchDatabase({ persistent: true }) };
  const { smtp } = shared;
  const options = { limits: { escalateAfter: 3 } };
  const old = await startRelease(minor, { ...shared, options });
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

it.each(MINORS.filter((minor) => minor >= 2))(
  'opens whole the newer fields of 0.%i',
  async (minor) => {
    const shared = {
      smtp: await startSmtp(),
      database: await scratchDatabase({ persistent: true }),
    };
    const { smtp } = shared;
    const old = await startRelease(minor, { ...shared, diesInHookOf: 'crash@example.com' });
    const trusted = await old.open(ANN, HOME, { decision: { trusted: true } });
    const notice = await old.token(
      'notice@example.com',
      {},
      { decision: { notice: 'account-exists' } },
    );
    await smtp.nextMail('notice@example.com');
    const bounced = await old.token('bounced@example.com');
    const bouncedMail = await smtp.nextMail('bounced@example.com');
    const crashed = await old.open('crash@example.com');
    const keyed = await old.open('keyed@example.com', {}, { decision: { context: CONTEXT } });
    const owner = await old.open('typo@example.com', from(1));
    const stranger = await old.open('typo@example.com', from(2));
    for (const { token, otp } of [owner, stranger, owner]) await old.verify(token, otherThan(otp));
    const { body: first } = await old.verify(keyed.token, keyed.otp, {}, KEY);
    await expect(old.verify(crashed.token, crashed.otp, {}, KEY)).rejects.toThrow('fetch failed');

    const onVerified = jest.fn();
    const host = await startHost({ onVerified }, shared);

    // An idempotency key gives the same proof, with its context.
    expect((await host.verify(keyed.token, keyed.otp, {}, KEY)).body).toEqual(first);
    expect((await host.signUp(first.email_verification_proof)).body.context).toEqual(CONTEXT);

    // Only the unfinished hook runs again.
    const { body: retried } = await host.verify(crashed.token, crashed.otp, {}, KEY);
    expect(onVerified.mock.calls).toMatchObject([[{ email: 'crash@example.com' }]]);
    expect(outcome(await host.signUp(retried.email_verification_proof))).toBe('201');

    // The guess log tells the owner's two typos from the stranger's guess.
    expect(outcome(await host.verify(owner.token, owner.otp))).toBe('200');
    expect((await host.service.inspect({ email: 'typo@example.com' })).wrongGuesses).toBe(1);

    // An email's id still names it.
    expect(await host.service.reportBounce({ id: bouncedMail.headers.get(ID_HEADER) })).toBe(true);
    expect((await host.status(bounced)).body.delivery).toBe('failed');

    // A trusted email took none of the ordinary quota, and its resend needs none.
    host.clock.advance(60);
    expect(tally(await times(11, (index) => host.request(ANN, from(index))))).toEqual({
      202: 10,
      '429 send_limit': 1,
    });
    expect(outcome(await host.resend(trusted.token, HOME))).toBe('202');

    // A notice is resent as a notice.
    await host.resend(notice);
    expect(await smtp.nextMail('notice@example.com')).toMatchObject({
      subject: expect.stringContaining('You already have an account'),
      otp: undefined,
    });
  },
);

// SQLite serves one process.
if (databaseKind !== 'sqlite') {
  it.each(MINORS)('shares a database with a running version 0.%i', async (minor) => {
    const shared = { smtp: await startSmtp(), database: await scratchDatabase() };
    const old = await startRelease(minor, shared);
    const before = await old.open('before@example.com');
    const host = await startHost({ beforeRequest: ({ request }) => request.body.decision }, shared);

    for (const [first, second] of [
      [old, host],
      [host, old],
    ]) {
      const decision = first === host || minor > 1 ? { context: CONTEXT } : undefined;
      const { token, otp } = await first.open(ANN, from(1), { decision });
      expect(outcome(await second.request(ANN, from(1)))).toBe('429 cooldown');
      expect((await second.verify(token, otherThan(otp))).body.details.attempts_remaining).toBe(4);
      const { body } = await second.verify(token, otp, {}, KEY);
      // Version 0.1 has no idempotency keys.
      const replayed = minor > 1 ? (await first.verify(token, otp, {}, KEY)).body : body;
      expect(replayed).toEqual(body);
      const signedUp = await first.signUp(body.email_verification_proof);
      expect([outcome(signedUp), signedUp.body.context]).toEqual(['201', decision?.context]);
    }
    expect(outcome(await old.verify(before.token, before.otp))).toBe('200');
    const requests = await times(30, (index) =>
      [old, host][index % 2].request('bob@example.com', from(index)),
    );
    expect(tally(requests)).toEqual({ 202: 10, '429 send_limit': 20 });
  });

  it('resumes a challenge that a running version 0.3 also works on', async () => {
    const shared = { smtp: await startSmtp(), database: await scratchDatabase() };
    const old = await startRelease(3, shared);
    const host = await startHost({}, { ...shared, providers: [signedInPurpose()] });
    const { token, otp } = await old.open(ANN, {}, { decision: { userId: 'ann' } });
    const { body } = await host.request(ANN, signedInAs('ann'));
    expect(body.resumed).toBe(true);
    expect(outcome(await lookUpLink(host, body.reference, signedInAs('ann')))).toBe('202');

    expect(outcome(await old.verify(body[TOKEN], otp))).toBe('410 token_invalid');
    expect(outcome(await lookUpLink(old, body.reference))).toBe('400 request_invalid');
    // The old process rewrites the record, and must keep what the further token needs.
    await old.verify(token, otherThan(otp));
    await old.advance(60);
    await old.resend(token);
    const resent = await shared.smtp.nextCode(ANN);
    expect((await host.status(body[TOKEN])).body.attempts_remaining).toBe(4);
    const { body: verified } = await host.verify(body[TOKEN], resent);
    expect((await old.signUp(verified.email_verification_proof)).body.userId).toBe('ann');
  });
}
