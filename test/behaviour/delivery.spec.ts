import { PermanentMailError } from '../../src';
import { Delivery } from '../../src/delivery/delivery';
import { MailboxQuota } from '../../src/limits/mailbox-quota';
import { ANN, from, otherThan, outcome, tally } from '../support/api';
import { scratchDatabase } from '../support/databases';
import { afterTest } from '../support/disposal';
import { startHost } from '../support/host';
import { hang, refuseRecipients, smtpError } from '../support/smtp';
import { editChallenges } from '../support/stored';
import { eventually, gate, times } from '../support/waiting';

const triesFail = (host, count) =>
  eventually(() => expect(host.logged('warn', /will be repeated/)).toHaveLength(count));
const deliveryFails = (host) =>
  eventually(() => expect(host.events.map(({ type }) => type)).toContain('delivery_failed'));

async function skipAhead(host, seconds) {
  host.clock.advance(seconds);
  await host.poll();
}

/** A time-out that never comes by itself. `expire` runs the first send attempt's timer. */
function manualTimeout() {
  const timeoutSeconds = 987;
  const timers = jest.spyOn(globalThis, 'setTimeout');
  afterTest(() => timers.mockRestore());
  const expire = () => timers.mock.calls.find(([, ms]) => ms === timeoutSeconds * 1000)[0]();
  return { timeoutSeconds, expire };
}

describe('background delivery', () => {
  it('retries after a 451 by its own timer, with a fresh code in the same language', async () => {
    const host = await startHost({ otpLength: 12 });
    host.smtp.onMail = () =>
      host.smtp.offered.length === 1
        ? Promise.reject(smtpError(451, 'Try later'))
        : Promise.resolve();
    const token = await host.token(ANN, {}, { locale: 'de' });
    await triesFail(host, 1);
    await skipAhead(host, 4);
    expect(host.smtp.offered).toHaveLength(1);

    host.clock.advance(6);
    const mail = await host.smtp.nextMail(ANN);
    expect(mail.subject).toContain('Bestätigungscode');
    await host.deliveryBecomes(token, 'sent');
    expect((await host.status(token)).body).toMatchObject({
      otp_expires_in: 600,
      resends_remaining: 2,
    });
    expect(outcome(await host.verify(token, host.smtp.offered[0].otp))).toBe('400 otp_incorrect');
    expect(outcome(await host.verify(token, mail.otp))).toBe('200');
  });

  it.each([
    ['a dropped connection', (smtp) => smtp.dropConnections()],
    ['a time-out', (_, expire) => expire()],
  ])('retries after %s', async (_, interrupt) => {
    const { timeoutSeconds, expire } = manualTimeout();
    const host = await startHost({ delivery: { timeoutSeconds } });
    hang(host.smtp);
    const token = await host.token();
    await eventually(() => expect(host.smtp.recipients).toHaveLength(1));
    interrupt(host.smtp, expire);
    await triesFail(host, 1);
    host.smtp.onRecipient = async () => undefined;
    await skipAhead(host, 10);
    expect(outcome(await host.verify(token, await host.smtp.nextCode(ANN)))).toBe('200');
    expect(host.smtp.mails).toHaveLength(1);
  });

  it('retries after a refused connection', async () => {
    const host = await startHost();
    await host.smtp.stopListening();
    const token = await host.token();
    await eventually(() => expect(host.logged('warn', /ECONNREFUSED/)).toHaveLength(1));
    await host.smtp.listenAgain();
    await skipAhead(host, 10);
    expect(outcome(await host.verify(token, await host.smtp.nextCode(ANN)))).toBe('200');
  });

  it('does not repeat an email that was accepted after its time-out', async () => {
    const late = gate();
    const send = jest.fn(() => late.opened);
    const { timeoutSeconds, expire } = manualTimeout();
    const host = await startHost({ mail: { send }, delivery: { timeoutSeconds } });
    const token = await host.token();
    await eventually(() => expect(send).toHaveBeenCalled());
    expire();
    await triesFail(host, 1);
    expect(send.mock.calls[0][1].signal.aborted).toBe(true);
    late.open();
    await host.deliveryBecomes(token, 'sent');
    await skipAhead(host, 60);
    expect(outcome(await host.verify(token, send.mock.calls[0][0].otp))).toBe('200');
    expect(send).toHaveBeenCalledTimes(1);
  });

  it('fails at a 550: logs the cause, kills the code and gives the quota back', async () => {
    const host = await startHost();
    const accept = refuseRecipients(host.smtp, 550);
    const token = await host.token();
    await deliveryFails(host);
    expect(host.logged('error')).toEqual([expect.stringContaining('550 No such user')]);
    expect((await host.status(token)).body).toMatchObject({
      delivery: 'failed',
      otp_expires_in: 0,
      resend_in: 0,
    });
    expect(outcome(await host.verify(token, '123456'))).toBe('410 otp_expired');

    accept();
    expect((await host.resend(token)).body.delivery).toBe('pending');
    expect(outcome(await host.verify(token, await host.smtp.nextCode(ANN)))).toBe('200');
  });

  it('has given the quota back by the time that it shows as failed', async () => {
    const host = await startHost({
      mail: { send: () => Promise.reject(new PermanentMailError('Gone')) },
    });
    const quota = host.app.get(MailboxQuota);
    const refund = quota.refundMail.bind(quota);
    const slow = gate();
    const refundMail = jest
      .spyOn(quota, 'refundMail')
      .mockImplementation((...args) => slow.opened.then(() => refund(...args)));
    const token = await host.token();
    await eventually(() => expect(refundMail).toHaveBeenCalled());
    expect((await host.status(token)).body.delivery).toBe('pending');
    slow.open();
    await host.deliveryBecomes(token, 'failed');
    expect(outcome(await host.request())).toBe('202');
  });

  it('finishes a failure that was interrupted, and gives that email no new code', async () => {
    const send = jest.fn().mockRejectedValue(new PermanentMailError('Gone'));
    const host = await startHost({ mail: { send }, limits: { perClient: { hour: 1 } } });
    jest
      .spyOn(host.app.get(MailboxQuota), 'refundMail')
      .mockRejectedValueOnce(new Error('Interrupted'));
    const token = await host.token();
    await eventually(() => expect(host.logged('error', /Interrupted/)).toHaveLength(1));
    await skipAhead(host, 60);
    await host.deliveryBecomes(token, 'failed');
    expect(send).toHaveBeenCalledTimes(1);
    expect(outcome(await host.request())).toBe('202');
  });

  it('keeps counting a failed email that was guessed at', async () => {
    const verdict = gate();
    const host = await startHost({
      otpLength: 12,
      mail: {
        send: () => verdict.opened.then(() => Promise.reject(new PermanentMailError('Gone'))),
      },
    });
    const token = await host.token();
    await host.verify(token, '0'.repeat(12));
    verdict.open();
    await deliveryFails(host);
    expect(outcome(await host.request())).toBe('429 cooldown');
  });

  it('keeps counting an earlier email that was guessed at, and fails after a resend', async () => {
    const verdict = gate();
    const send = jest
      .fn()
      .mockImplementationOnce(() =>
        verdict.opened.then(() => Promise.reject(new PermanentMailError('Gone'))),
      );
    const host = await startHost({ otpLength: 12, mail: { send }, limits: { cooldownSeconds: 0 } });
    const token = await host.token();
    await host.resend(token);
    await host.verify(token, '0'.repeat(12));
    verdict.open();
    await deliveryFails(host);
    expect((await host.service.inspect({ email: ANN })).mailsLastHour).toBe(2);
  });

  it('hands the same fields to render and send on a retry in another process', async () => {
    const context = { tenant: '테넌트', since: new Date(0) };
    const facts = { userId: '7', context: { tenant: '테넌트', since: '1970-01-01T00:00:00.000Z' } };
    const database = await scratchDatabase({ persistent: true });
    const failing = jest.fn().mockRejectedValue(new Error('connect ECONNREFUSED'));
    const first = await startHost(
      { mail: { send: failing }, beforeRequest: () => ({ userId: 7, context }) },
      { database },
    );
    const { body, text } = await first.request();
    expect(text).not.toContain('tenant');
    await triesFail(first, 1);
    await first.close();

    const [send, onVerified, render] = [
      jest.fn(),
      jest.fn(),
      jest.fn(() => ({ subject: '', text: '' })),
    ];
    const second = await startHost(
      { mail: { send, render }, onVerified },
      { database, clock: first.clock },
    );
    await skipAhead(second, 10);
    await second.deliveryBecomes(body.email_otp_verification_token, 'sent');
    for (const callback of [failing, render, send]) {
      expect(callback.mock.calls[0][0]).toMatchObject({
        ...facts,
        id: failing.mock.calls[0][0].id,
        reference: body.reference,
      });
    }
    const verified = await second.verify(
      body.email_otp_verification_token,
      send.mock.calls[0][0].otp,
    );
    expect(verified.text).not.toContain('tenant');
    expect(onVerified.mock.calls[0][0]).toMatchObject(facts);
    expect((await second.signUp(verified.body.email_verification_proof)).body).toMatchObject(facts);
  });

  it("backs off, and gives up when the code's lifetime is over", async () => {
    const send = jest.fn().mockRejectedValue(new Error('connect ECONNREFUSED'));
    const host = await startHost({
      otpTtlSeconds: 100,
      mail: { send },
      limits: { perClient: { hour: 1 } },
    });
    const token = await host.token();
    for (const [tries, seconds] of [
      [1, 10],
      [2, 20],
      [3, 40],
      [4, 30],
    ]) {
      await triesFail(host, tries);
      await skipAhead(host, seconds / 2 - 0.001);
      expect(send).toHaveBeenCalledTimes(tries);
      await skipAhead(host, seconds / 2 + 0.001);
    }
    await deliveryFails(host);
    expect(send).toHaveBeenCalledTimes(4);
    expect((await host.status(token)).body.delivery).toBe('failed');
    expect(outcome(await host.request())).toBe('202');
  });

  it('sends nothing for a challenge that was verified, cancelled, locked or has expired while it waited', async () => {
    const host = await startHost({ otpLength: 12, maxAttempts: 1, delivery: { concurrency: 1 } });
    const expired = 'expired@example.com';
    const verified = await host.open('verified@example.com');
    const release = hang(host.smtp);
    await host.token('blocker@example.com');
    await eventually(() => expect(host.smtp.recipients).toHaveLength(2));
    await host.token(expired);
    host.clock.advance(599);
    await host.resend(verified.token);
    await host.verify(verified.token, verified.otp);
    await host.cancel(await host.token('cancelled@example.com'));
    await host.verify(await host.token('locked@example.com'), otherThan(verified.otp));
    await host.token(ANN);
    host.clock.advance(1);

    release();
    await host.smtp.nextMail(ANN);
    expect(host.smtp.recipients).toEqual(['verified@example.com', 'blocker@example.com', ANN]);
  });

  it('lets a resend take the place of an email that waits for its retry', async () => {
    const host = await startHost({ limits: { cooldownSeconds: 0 } });
    const accept = refuseRecipients(host.smtp, 451);
    const token = await host.token();
    await triesFail(host, 1);
    accept();
    await host.resend(token);
    await host.deliveryBecomes(token, 'sent');
    await skipAhead(host, 120);
    expect(host.smtp.recipients).toHaveLength(2);
  });

  it('bounds concurrency and the backlog, and a refusal costs no quota', async () => {
    const host = await startHost({ delivery: { concurrency: 2, maxPending: 5 } });
    const release = hang(host.smtp);
    expect(tally(await times(8, (index) => host.request(`user${index}@example.com`)))).toEqual({
      202: 5,
      '503 mail_unavailable': 3,
    });
    expect(outcome(await host.request(ANN))).toBe('503 mail_unavailable');
    await eventually(() => expect(host.smtp.recipients).toHaveLength(2));

    release();
    await eventually(() => expect(host.smtp.mails).toHaveLength(5));
    await host.open(ANN);
    expect(host.smtp.connections).toBe(2);
  });

  it('logs an error for email that expired with no process to send it', async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    await host.open();
    await editChallenges(host, ANN, { delivery: 'pending' });
    host.clock.advance(1800);
    await host.service.purge();
    expect(host.logged('error')).toEqual([expect.stringContaining('Delivery failed for 1 mail')]);
  });
});

describe('app.close()', () => {
  it('finishes the email in flight and leaves the rest for the next process', async () => {
    const database = await scratchDatabase({ persistent: true });
    const host = await startHost({ delivery: { concurrency: 1 } }, { database });
    const { smtp, clock } = host;
    const release = hang(smtp);
    const [inFlight, queued] = [
      await host.token('bob@example.com'),
      await host.token(ANN, from(1)),
    ];
    await eventually(() => expect(smtp.recipients).toHaveLength(1));
    const stop = jest.spyOn(host.app.get(Delivery), 'stop');
    const closed = host.close();
    await eventually(() => expect(stop).toHaveBeenCalled());
    release();
    await closed;
    expect(smtp.mails.flatMap(({ recipients }) => recipients)).toEqual(['bob@example.com']);
    await eventually(() => expect(smtp.openConnections()).toBe(0));

    const next = await startHost({}, { database, smtp, clock });
    await next.poll();
    expect(outcome(await next.verify(queued, await smtp.nextCode(ANN)))).toBe('200');
    expect((await next.status(inFlight)).body.delivery).toBe('sent');
    expect(smtp.mails).toHaveLength(2);
  });
});

describe('inline delivery', () => {
  const delivery = { mode: 'inline' };

  it('answers once the server has accepted', async () => {
    const host = await startHost({ delivery });
    const { body } = await host.request();
    expect([body.delivery, host.smtp.mails.length]).toEqual(['sent', 1]);
    expect((await host.status(body.email_otp_verification_token)).body.delivery).toBe('sent');
  });

  it.each([
    ['422 email_undeliverable', 'an unknown user', (smtp) => refuseRecipients(smtp, 550)],
    ['503 mail_unavailable', 'a deferral', (smtp) => refuseRecipients(smtp, 451)],
    [
      '503 mail_unavailable',
      'a refusal to relay',
      (smtp) => refuseRecipients(smtp, 554, 'Relay access denied'),
    ],
  ])('answers %s to %s, and charges nothing', async (expected, _, misbehave) => {
    const host = await startHost({ delivery });
    const recover = misbehave(host.smtp);
    expect(outcome(await host.request())).toBe(expected);
    recover();
    expect(outcome(await host.request())).toBe('202');
  });

  it('answers 503 mail_unavailable to silence, and charges nothing', async () => {
    const { timeoutSeconds, expire } = manualTimeout();
    const host = await startHost({ delivery: { ...delivery, timeoutSeconds } });
    const recover = hang(host.smtp);
    const response = host.request();
    await eventually(() => expect(host.smtp.recipients).toHaveLength(1));
    expire();
    expect(outcome(await response)).toBe('503 mail_unavailable');
    recover();
    expect(outcome(await host.request())).toBe('202');
  });

  it('keeps the earlier code when a resend fails', async () => {
    const host = await startHost({ delivery });
    const { token, otp } = await host.open();
    host.clock.advance(60);
    refuseRecipients(host.smtp, 451);
    expect(outcome(await host.resend(token))).toBe('503 mail_unavailable');
    expect(outcome(await host.verify(token, otp))).toBe('200');
  });

  it('queues past its concurrency', async () => {
    const host = await startHost({ delivery: { mode: 'inline', concurrency: 1 } });
    const proofs = await times(3, (index) => host.proof(`user${index}@example.com`));
    expect(new Set(proofs).size).toBe(3);
  });
});
