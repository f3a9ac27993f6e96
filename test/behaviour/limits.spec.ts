import { ANN, from, otherThan, outcome } from '../support/api';
import { startHost } from '../support/host';
import { storedChallenges } from '../support/stored';
import { times } from '../support/waiting';

/** Checks that a refusal names the exact wait: a second less fails, and the full wait succeeds. */
async function expectTrueWait(host, ask, errorCode, seconds) {
  const refused = await ask();
  expect([outcome(refused), refused.headers.get('retry-after'), refused.body.details]).toEqual([
    `429 ${errorCode}`,
    String(seconds),
    { retry_after: seconds },
  ]);
  host.clock.advance(seconds - 1);
  expect((await ask()).status).toBe(429);
  host.clock.advance(1);
  expect(outcome(await ask())).toBe('202');
}

async function guessWrong(host, count, firstClient) {
  for (let done = 0; done < count; done += 5) {
    const { token, otp } = await host.open(ANN, from(firstClient + done));
    for (let guess = done; guess < Math.min(count, done + 5); guess++) {
      await host.verify(token, otherThan(otp));
    }
  }
}

describe('mailbox limits', () => {
  it('makes one client cool down, and no one else', async () => {
    const host = await startHost();
    await host.token();
    await host.token(ANN, from(2));
    await host.token('bob@example.com');
    await expectTrueWait(host, () => host.request(), 'cooldown', 60);
  });

  it("slides one client's hour and day", async () => {
    const host = await startHost();
    for (let mail = 0; mail < 5; mail++) {
      host.clock.advance(100);
      await host.token();
    }
    await expectTrueWait(host, () => host.request(), 'send_limit', 3200);
    for (let mail = 0; mail < 4; mail++) {
      host.clock.advance(100);
      await host.token();
    }
    await expectTrueWait(host, () => host.request(), 'send_limit', 86_400 - 4000);
  });

  it("slides everyone's hour and day", async () => {
    const host = await startHost();
    for (let client = 0; client < 10; client++) await host.open(ANN, from(client));
    await expectTrueWait(host, () => host.request(ANN, from(10)), 'send_limit', 3600);
    await host.smtp.nextMail(ANN);
    for (let client = 11; client < 30; client++) {
      if (client === 20) host.clock.advance(3600);
      await host.open(ANN, from(client));
    }
    await expectTrueWait(host, () => host.request(ANN, from(30)), 'send_limit', 86_400 - 7200);
  });

  it('charges resends, and a refused one costs no resend', async () => {
    const host = await startHost({ tokenTtlSeconds: 7200, limits: { perClient: { hour: 2 } } });
    const token = await host.token();
    host.clock.advance(60);
    await host.resend(token);
    await expectTrueWait(host, () => host.resend(token), 'send_limit', 3540);
    expect((await host.status(token)).body.resends_remaining).toBe(0);
  });

  it('folds spellings of one mailbox for the limits, but mails the address as it is', async () => {
    const host = await startHost();
    await host.open('a.nn+shop@gmail.com');
    for (const email of ['ann@gmail.com', 'A.N.N+x+y@googlemail.com']) {
      expect(outcome(await host.request(email))).toBe('429 cooldown');
    }
    await host.token('a.nn@example.com');
    await host.token('ann@example.com');
  });

  it("stops counting a verified challenge's emails, and only those", async () => {
    const host = await startHost({ limits: { perClient: { hour: 1 }, perMailbox: { hour: 2 } } });
    await host.proof(ANN, from(1));
    const { token, otp } = await host.open(ANN, from(1));
    await host.cancel((await host.open(ANN, from(2))).token);
    expect(outcome(await host.request(ANN, from(3)))).toBe('429 send_limit');
    await host.verify(token, otp);
    await host.token(ANN, from(3));
    expect(outcome(await host.request(ANN, from(4)))).toBe('429 send_limit');
  });

  it('cannot spoil a challenge that the owner holds', async () => {
    const host = await startHost();
    const owner = await host.open(ANN, from(0));
    await guessWrong(host, 45, 1);
    expect(outcome(await host.request(ANN, from(99)))).toBe('429 send_limit');
    expect((await host.status(owner.token)).body).toMatchObject({
      attempts_remaining: 5,
      otp_length: 6,
    });
    expect(outcome(await host.verify(owner.token, owner.otp))).toBe('200');
  });
});

describe('escalation', () => {
  it('adds 3 digits at the 25th wrong guess, to resends too, and forgets after 30 quiet days', async () => {
    const host = await startHost();
    await guessWrong(host, 24, 1);
    host.clock.advance(1800);
    const early = await host.open(ANN, from(50));
    expect(early.otp).toHaveLength(6);
    await host.verify(early.token, otherThan(early.otp));

    host.clock.advance(60);
    expect((await host.resend(early.token)).body.otp_length).toBe(9);
    expect(await host.smtp.nextCode(ANN)).toHaveLength(9);
    const late = await host.open('ann+tag@example.com', from(51));
    expect(outcome(await host.verify(late.token, late.otp))).toBe('200');

    host.clock.advance(30 * 86_400 - 60.001);
    expect((await host.request(ANN, from(52))).body.otp_length).toBe(9);
    host.clock.advance(0.001);
    expect((await host.request(ANN, from(53))).body.otp_length).toBe(6);
  });

  it('ends the earlier codes of a challenge whose length changes', async () => {
    const host = await startHost({ limits: { escalateAfter: 1 } });
    const { token, otp } = await host.open();
    await host.verify(token, otherThan(otp));
    host.clock.advance(60);
    await host.resend(token);
    const [{ mails }] = await storedChallenges(host);
    expect(mails.map(({ codeDigest }) => codeDigest !== null)).toEqual([false, true]);
  });

  it('gives a short code only while all the guesses that it allows fit in the year', async () => {
    const host = await startHost({ limits: { escalateAfter: 1000 } });
    const fiveLengths = async () =>
      (await times(5, (index) => host.request(ANN, from(50 + index))))
        .map(({ body }) => body.otp_length)
        .toSorted((a, b) => a - b);
    await guessWrong(host, 20, 1);
    host.clock.advance(364 * 86_400);
    expect(await fiveLengths()).toEqual([6, 6, 6, 6, 9]);
    host.clock.advance(86_400);
    expect(await fiveLengths()).toEqual([6, 6, 6, 6, 6]);
  });

  it.each([
    [{ otpLength: 12, limits: { escalateAfter: 1 } }, 15],
    [{ limits: { escalateAfter: false } }, 6],
  ])('with %j gives %i digits', async (options, digits) => {
    const host = await startHost(options);
    await guessWrong(host, 25, 1);
    expect((await host.open(ANN, from(50))).otp).toHaveLength(digits);
  });
});
