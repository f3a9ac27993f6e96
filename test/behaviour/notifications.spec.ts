import { VerificationPurpose } from '../../src';
import { ANN, from, outcome } from '../support/api';
import { startHost } from '../support/host';
import { hang, refuseRecipients } from '../support/smtp';
import { copyChallenge, editChallenges, storedChallenges } from '../support/stored';
import { eventually, times } from '../support/waiting';

const HOUR = 3600;
const CHANGED = { type: 'password-changed', email: ANN, userId: 'ann' };
const MOVED = { type: 'email-changed', email: ANN, newEmail: 'new@example.com' };
const INVITATION = {
  type: 'invitation',
  email: ANN,
  link: 'https://app.example/join#7',
  invitedBy: 'Bob',
};

const notify = ({ service }, input) =>
  service.notify(input).then(
    () => 'stored',
    (error) => error.errorCode,
  );
const typesOf = ({ events }) => events.map(({ type }) => type);
const triesFail = (host, count) =>
  eventually(() => expect(host.logged('warn', /will be repeated/)).toHaveLength(count));
const emits = (host, type, count = 1) =>
  eventually(() => expect(typesOf(host).filter((each) => each === type)).toHaveLength(count));

async function skipAhead(host, seconds) {
  host.clock.advance(seconds);
  await host.poll();
}

describe('a notification', () => {
  it('is sent with no code, has events of its own, and is purged after 25 hours', async () => {
    const host = await startHost();
    const { id } = await host.service.notify({ ...CHANGED, email: ' Ann@Example.com' });
    const mail = await host.smtp.nextMail(ANN);
    expect([mail.otp, mail.headers.get('x-email-verification-id')]).toEqual([undefined, id]);
    await emits(host, 'notification_sent');
    expect(host.events).toMatchObject([
      { id, email: ANN, purpose: 'password-changed', userId: 'ann' },
    ]);
    expect(mail.subject + mail.text).not.toContain(host.events[0].reference);
    expect(await host.service.inspect({ email: ANN })).toMatchObject({
      mailsLastDay: 0,
      challenges: [],
    });
    expect(outcome(await host.status(id))).toBe('410 token_invalid');

    host.clock.advance(25 * HOUR - 1);
    await host.service.purge();
    expect(await storedChallenges(host)).toHaveLength(1);
    host.clock.advance(1);
    await host.service.purge();
    expect(await storedChallenges(host)).toEqual([]);
  });

  it('outlasts an outage of hours with few attempts, keeps its content, and arrives once', async () => {
    const renderNotification = jest.fn();
    const host = await startHost({ mail: { renderNotification } });
    const accept = refuseRecipients(host.smtp, 451);
    const { email, ...notification } = { ...INVITATION, invitedBy: '길동 🎉' };
    await host.service.notify({ email, ...notification, locale: 'de', context: { tenant: 'ü' } });
    for (let failed = 1; failed < 8; failed++) {
      await triesFail(host, failed);
      await skipAhead(host, HOUR);
    }
    await triesFail(host, 8);
    const [{ deliveryDueAt }] = await storedChallenges(host);
    expect(deliveryDueAt - host.clock()).toBeGreaterThanOrEqual(240_000);

    accept();
    await skipAhead(host, 480);
    await emits(host, 'notification_sent');
    await skipAhead(host, HOUR);
    expect(host.smtp.mails).toHaveLength(1);
    const [first, ...retries] = renderNotification.mock.calls.map(([context]) => context);
    expect(first).toMatchObject({ notification, locale: 'de', context: { tenant: 'ü' } });
    expect(retries).toEqual(Array(8).fill(first));
  });

  it('fails after a day, and is then refunded', async () => {
    const host = await startHost();
    refuseRecipients(host.smtp, 451);
    await times(3, () => host.service.notify(INVITATION));
    await triesFail(host, 3);
    await skipAhead(host, 24 * HOUR - 1);
    await triesFail(host, 6);
    await skipAhead(host, 1);
    await emits(host, 'notification_failed', 3);
    expect(host.logged('error')).toHaveLength(3);
    host.clock.advance(-1);
    expect(await notify(host, INVITATION)).toBe('stored');
  });

  it('is sent at most three times when responses are lost, the last after minutes', async () => {
    const send = jest.fn().mockRejectedValue(Object.assign(new Error('Gateway'), { status: 502 }));
    const host = await startHost({ mail: { send } });
    await host.service.notify(CHANGED);
    await triesFail(host, 1);
    await skipAhead(host, 10);
    await triesFail(host, 2);
    const [{ deliveryDueAt }] = await storedChallenges(host);
    expect(deliveryDueAt - host.clock()).toBeGreaterThanOrEqual(240_000);
    await skipAhead(host, 480);
    await emits(host, 'notification_failed');
    expect(send).toHaveBeenCalledTimes(3);
  });

  it('is known to reportBounce', async () => {
    const host = await startHost();
    const { id } = await host.service.notify(CHANGED);
    await emits(host, 'notification_sent');
    expect(await host.service.reportBounce({ id })).toBe(true);
    expect(typesOf(host)).toEqual(['notification_sent', 'notification_failed']);
  });

  it('gets one attempt in inline mode, while the caller waits', async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    await host.service.notify(CHANGED);
    expect(host.smtp.mails).toHaveLength(1);
    refuseRecipients(host.smtp, 451);
    expect(await notify(host, CHANGED)).toBe('mail_unavailable');
    expect(typesOf(host)).toEqual(['notification_sent', 'notification_failed']);
  });
});

describe('the allowance of notifications', () => {
  const count = (results) => results.filter((result) => result === 'stored').length;

  it('is 10 a day for each type, also in a race, and leaves codes alone', async () => {
    const host = await startHost();
    const results = await times(14, () => notify(host, CHANGED));
    expect([count(results), new Set(results)]).toEqual([10, new Set(['stored', 'send_limit'])]);
    expect([await notify(host, MOVED), await notify(host, INVITATION)]).toEqual([
      'stored',
      'stored',
    ]);
    expect(outcome(await host.request(ANN))).toBe('202');

    host.clock.advance(23 * HOUR);
    await expect(host.service.notify(CHANGED)).rejects.toMatchObject({
      details: { retry_after: HOUR },
    });
    host.clock.advance(HOUR);
    expect(await notify(host, CHANGED)).toBe('stored');
  });

  it('counts invitations by mailbox, with 3 for each inviter', async () => {
    const host = await startHost();
    const invite = (invitedBy) =>
      times(5, (tag) =>
        notify(host, { ...INVITATION, email: `ann+${tag}@example.com`, invitedBy }),
      );
    const counts = [];
    for (const inviter of ['A', 'B', 'C', 'D', 'E']) counts.push(count(await invite(inviter)));
    expect(counts).toEqual([3, 3, 3, 1, 0]);
  });
});

describe('a security notice cannot be stopped by', () => {
  const arrives = (host) =>
    eventually(() =>
      expect(host.events).toContainEqual(
        expect.objectContaining({ type: 'notification_sent', email: ANN }),
      ),
    );

  it("the mailbox's quotas, throttle.total or notices to a +tag", async () => {
    const one = { hour: 1, day: 1 };
    const host = await startHost({
      limits: { perMailbox: one, trusted: one, cooldownSeconds: 0 },
      throttle: { total: { limit: 1, windowSeconds: HOUR } },
    });
    const ask = (trusted) => host.service.request({ email: ANN, trusted });
    await ask(false);
    await ask(true);
    await expect(ask(true)).rejects.toMatchObject({ errorCode: 'send_limit' });
    expect(await notify(host, INVITATION)).toBe('mail_unavailable');
    await times(10, () => host.service.notify({ ...CHANGED, email: 'ann+x@example.com' }));

    await host.service.notify(CHANGED);
    await arrives(host);
  });

  it("a queue that is full of strangers' emails and notices", async () => {
    const host = await startHost({ delivery: { concurrency: 1, maxPending: 3 } });
    const release = hang(host.smtp);
    for (const index of [0, 1, 2]) await host.token(`stranger${index}@example.com`, from(index));
    expect(await notify(host, INVITATION)).toBe('mail_unavailable');
    await times(3, () => host.service.notify({ ...CHANGED, email: 'other@example.com' }));

    await host.service.notify(CHANGED);
    release();
    await eventually(() => expect(host.smtp.mails).toHaveLength(7));
    expect(host.smtp.recipients.indexOf(ANN)).toBe(4);
  });

  it('revoke, reset, or a purpose with the name of its type', async () => {
    const link = jest.fn();
    @VerificationPurpose('password-changed')
    class Namesake {
      link = link;
      currentUserId = () => 'ann';
    }
    const perPurpose = { 'password-changed': { otpTtlSeconds: 60 } };
    const host = await startHost({ perPurpose }, { providers: [Namesake] });
    const accept = refuseRecipients(host.smtp, 451);
    await host.service.notify(CHANGED);
    await triesFail(host, 1);

    const purpose = 'password-changed';
    const [{ reference }] = await storedChallenges(host);
    const lookUp = { purpose, link_reference: reference };
    expect(outcome(await host.post('/email-verification/request', lookUp))).toBe(
      '410 token_invalid',
    );
    for (const filter of [{ email: ANN }, { userId: 'ann' }, { userId: 'ann', purpose }]) {
      expect(await host.service.revoke(filter)).toBe(0);
    }
    await host.service.reset({ email: ANN });
    accept();
    await skipAhead(host, HOUR);
    await arrives(host);
    expect(link).not.toHaveBeenCalled();
  });
});

it('sends codes before a backlog of notifications, which takes none of their capacity', async () => {
  let isDown = true;
  const sent = [];
  const waiting = [];
  const send = ({ to }) => {
    if (isDown) throw Object.assign(new Error('Down'), { status: 503 });
    sent.push(to);
    return new Promise((resolve) => waiting.push(resolve));
  };
  const host = await startHost({ mail: { send }, delivery: { concurrency: 1, maxPending: 5 } });
  await host.service.notify({ ...CHANGED, email: 'a@example.com' });
  await triesFail(host, 1);
  // More than one poll reads, and all due before the code's retry.
  await copyChallenge(host, 510, () => ({
    delivery: 'pending',
    deliveryDueAt: host.clock() + 11_000,
  }));
  await host.token('retried@example.com');
  await triesFail(host, 2);
  await editChallenges(host, 'retried@example.com', { deliveryDueAt: host.clock() + 12_000 });

  isDown = false;
  await skipAhead(host, 30);
  await host.token('new@example.com', from(2));
  for (const count of [1, 2, 3]) {
    await eventually(() => expect(sent).toHaveLength(count));
    if (count === 3) isDown = true;
    waiting.shift()();
  }
  expect(sent).toEqual(['retried@example.com', 'new@example.com', 'a@example.com']);
});
