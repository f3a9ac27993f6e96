import { ANN, from, otherThan, outcome, tally, TOKEN } from '../support/api';
import { startHost } from '../support/host';
import { hang, refuseRecipients } from '../support/smtp';
import { eventually, times } from '../support/waiting';

const OWNER = { 'x-owner': 'yes' };
const beforeRequest = ({ request }) => ({ trusted: request.headers['x-owner'] === 'yes' });
const at = (ip) => ({ 'x-forwarded-for': ip });

describe('one household', () => {
  it.each([
    ['a /48', (index) => `2001:db8:0:${(index * 257).toString(16)}::1`],
    ['an IPv4 address with ports', (index) => `198.18.0.1:${40_000 + index}`],
    ['an IPv6 address with ports', (index) => `[2001:db8::1]:${40_000 + index}`],
  ])("has one client's quota with %s", async (_, ip) => {
    const host = await startHost({ limits: { cooldownSeconds: 0 } });
    expect(tally(await times(12, (index) => host.request(ANN, at(ip(index)))))).toEqual({
      202: 5,
      '429 send_limit': 7,
    });
    await expect(host.service.request({ email: ANN, client: ip(99) })).rejects.toMatchObject({
      errorCode: 'send_limit',
    });
    expect(outcome(await host.request(ANN, at('2001:db8:1::1')))).toBe('202');
  });

  it('leaves the owner an email when it has both kinds of IP address', async () => {
    const host = await startHost({ limits: { cooldownSeconds: 0 } });
    const answers = await times(20, (index) =>
      host.request(ANN, at(index % 2 ? '198.18.0.1' : `2001:db8:0:${index}::1`)),
    );
    expect(tally(answers)[202]).toBe(9);
    expect(outcome(await host.request(ANN, from(2)))).toBe('202');
  });
});

describe('a trusted request', () => {
  it("has a quota of its own, with its resends, and takes nothing from the strangers'", async () => {
    const host = await startHost({ beforeRequest, limits: { trusted: { hour: 2 } } });
    const token = await host.token(ANN, { ...from(0), ...OWNER });
    expect(
      tally(await times(11, (index) => host.request(ANN, from(index), { trusted: true }))),
    ).toEqual({
      202: 10,
      '429 send_limit': 1,
    });
    expect(outcome(await host.resend(token))).toBe('429 cooldown');
    host.clock.advance(60);
    expect(
      [await host.resend(token), await host.request(ANN, { ...from(50), ...OWNER })].map(outcome),
    ).toEqual(['202', '429 send_limit']);
  });

  it('falls back to the ordinary quota, with its cooldown and throttle.total, when its own is used up', async () => {
    const host = await startHost({
      beforeRequest,
      limits: { trusted: { hour: 1 } },
      throttle: { total: { limit: 2, windowSeconds: 3600 } },
    });
    await host.token('ann+x@example.com', { ...from(1), ...OWNER });
    const ask = (client) => host.request(ANN, { ...from(client), ...OWNER });
    expect([await ask(1), await ask(2), await ask(2), await ask(3)].map(outcome)).toEqual([
      '429 cooldown',
      '202',
      '429 cooldown',
      '503 mail_unavailable',
    ]);
  });

  it('goes first as a retry too', async () => {
    const host = await startHost({ beforeRequest, delivery: { concurrency: 1, maxPending: 3 } });
    refuseRecipients(host.smtp, 451);
    await host.token(ANN, OWNER);
    await eventually(() => expect(host.logged('warn')).toHaveLength(1));
    const release = hang(host.smtp);
    for (let index = 0; index < 3; index++) {
      await host.token(`user${index}@example.com`, from(index));
    }
    host.clock.advance(10);
    await host.poll();
    release();
    await eventually(() => expect(host.smtp.mails).toHaveLength(4));
    expect(host.smtp.recipients.lastIndexOf(ANN)).toBe(2);
  });

  it('has room in a full backlog, and goes first', async () => {
    const host = await startHost({ beforeRequest, delivery: { concurrency: 1, maxPending: 4 } });
    const release = hang(host.smtp);
    for (let index = 0; index < 4; index++) {
      await host.token(`user${index}@example.com`, from(index));
    }
    expect(outcome(await host.request())).toBe('503 mail_unavailable');
    await host.token(ANN, OWNER);
    release();
    await eventually(() => expect(host.smtp.mails).toHaveLength(5));
    expect(host.smtp.recipients.indexOf(ANN)).toBe(1);
  });
});

describe("a new client's email", () => {
  it.each([
    ['second, behind the backlog of one /56', (index) => `2001:db8:0:${index.toString(16)}::1`, 1],
    ['in order of arrival, behind 30 clients with one each', (index) => `198.18.1.${index}`, 30],
  ])('goes %s', async (_, ip, ahead) => {
    const host = await startHost({ delivery: { concurrency: 1 } });
    const release = hang(host.smtp);
    await times(30, (index) => host.token(`user${index}@example.com`, at(ip(index))));
    await host.token(ANN, from(1));
    release();
    await host.smtp.nextMail(ANN);
    expect(host.smtp.recipients.indexOf(ANN)).toBe(ahead);
  });
});

describe('throttle.total', () => {
  it('refuses all but trusted email, service calls and decoys too, and says so once', async () => {
    const host = await startHost({
      beforeRequest,
      throttle: { total: { limit: 3, windowSeconds: 3600 } },
    });
    const { body } = await host.request();
    expect(outcome(await host.request())).toBe('429 cooldown');
    await host.service.request({ email: 'bob@example.com', skipMail: true });
    await host.token('eve@example.com', OWNER);

    host.clock.advance(60);
    const refused = [await host.request('new@example.com'), await host.resend(body[TOKEN])];
    expect(tally(refused)).toEqual({ '503 mail_unavailable': 2 });
    await expect(host.service.request({ email: 'new@example.com' })).rejects.toMatchObject({
      errorCode: 'mail_unavailable',
    });
    expect((await host.service.inspect({ email: 'new@example.com' })).mailsLastDay).toBe(0);
    expect(outcome(await host.request('new@example.com', OWNER))).toBe('202');
    expect(host.events.filter(({ type }) => type === 'budget_exhausted')).toHaveLength(1);
    expect(host.logged('error')).toEqual([expect.stringContaining('throttle.total')]);
  });
});

describe("the owner's typos", () => {
  it('leave 6 digits after 3 emails and 5 of them', async () => {
    const host = await startHost();
    const { token, otp } = await host.open();
    for (let resend = 0; resend < 2; resend++) {
      host.clock.advance(60);
      await host.resend(token);
      expect(await host.smtp.nextCode(ANN)).toHaveLength(6);
    }
    for (let typo = 0; typo < 5; typo++) await host.verify(token, otherThan(otp));
    host.clock.advance(60);
    expect((await host.open()).otp).toHaveLength(6);
  });

  it("are forgiven when their challenge is verified, and a stranger's guesses are not", async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    const guess = async (client, count) => {
      const opened = await host.open(ANN, from(client));
      for (let made = 0; made < count; made++) {
        await host.verify(opened.token, otherThan(opened.otp));
      }
      return opened;
    };
    await guess(1, 2);
    const remembered = [];
    for (let week = 0; week < 12; week++) {
      const { token, otp } = await guess(2, 3);
      expect([otp.length, outcome(await host.verify(token, otp))]).toEqual([6, '200']);
      remembered.push((await host.service.inspect({ email: ANN })).wrongGuesses);
      host.clock.advance(7 * 86_400);
    }
    expect(remembered).toEqual([2, 2, 2, 2, 2, 0, 0, 0, 0, 0, 0, 0]);
  });

  it('leave no row behind', async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    const { token, otp } = await host.open();
    await host.verify(token, otherThan(otp));
    await host.verify(token, otp);
    expect(await host.service.purge()).toBe(1);
  });
});
