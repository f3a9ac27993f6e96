import { Store } from '../../src/storage/store';
import { ANN, from, otherThan, outcome, tally } from '../support/api';
import { startHost } from '../support/host';
import { storedChallenges } from '../support/stored';
import { eventually, times } from '../support/waiting';

describe('100 calls at once', () => {
  // Over HTTP, SQLite finishes each request before the next begins. Calls of the service interleave.
  it('count every guess when they start in the same instant', async () => {
    const host = await startHost();
    const { token, otp } = await host.open();
    const errorCodes = await times(100, () =>
      host.service.verify({ token, otp: otherThan(otp) }).catch((error) => error.errorCode),
    );
    expect(errorCodes.filter((errorCode) => errorCode === 'otp_incorrect')).toHaveLength(5);
  });

  it('pass no limit by being batched with a new mailbox', async () => {
    const host = await startHost();
    await host.service.request({ email: ANN });
    const emails = [ANN, 'bob@example.com', 'bob@example.com', 'eve@example.com'];
    const results = await Promise.all(
      emails.map((email) =>
        host.service.request({ email }).then(
          () => email,
          (error) => error.errorCode,
        ),
      ),
    );
    expect(results.filter((result) => result !== 'cooldown')).toEqual([
      'bob@example.com',
      'eve@example.com',
    ]);
  });

  it('verify nothing on a stale read', async () => {
    const host = await startHost({ maxAttempts: 1 });
    const opened = [await host.open(), await host.open('bob@example.com')];
    const stale = await storedChallenges(host);
    await times(2, (index) => host.verify(opened[index].token, otherThan(opened[index].otp)));
    jest
      .spyOn(host.app.get(Store), 'getChallenge')
      .mockResolvedValueOnce(stale[0])
      .mockResolvedValueOnce(stale[1]);
    const results = await times(2, (index) =>
      host.service.verify(opened[index]).catch((error) => error.errorCode),
    );
    expect(results).toEqual(['attempts_exhausted', 'attempts_exhausted']);
  });

  it('give one proof for each challenge, and count its wrong guesses apart', async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    const opened = await times(10, (index) => host.open(`user${index}@example.com`));
    const results = await times(100, (index) => {
      const { token, otp } = opened[index % 10];
      return host.service
        .verify({ token, otp: index % 2 === 0 ? otp : otherThan(otp) })
        .catch((error) => error);
    });
    const proofs = results.filter(({ proof }) => proof);
    expect(proofs.map(({ email }) => email).sort((a, b) => a.localeCompare(b))).toEqual(
      [0, 2, 4, 6, 8].map((index) => `user${index}@example.com`),
    );
    expect(results.filter(({ errorCode }) => errorCode === 'otp_incorrect')).toHaveLength(25);
    // Each caller got the proof that was stored, and it is spent once.
    const spent = await times(50, (index) =>
      host.service
        .consumeProof({ proof: proofs[index % 5].proof, purpose: 'verify-email' })
        .catch(() => undefined),
    );
    expect(new Set(spent.filter(Boolean).map(({ email }) => email)).size).toBe(5);
    expect(spent.filter(Boolean)).toHaveLength(5);
  });

  it('give back the quota of resends that lose the race', async () => {
    const host = await startHost({ limits: { cooldownSeconds: 0 } });
    const token = await host.token();
    const resends = await Promise.allSettled(
      Array.from({ length: 8 }, (_, index) => host.service.resend({ token, client: `${index}` })),
    );
    expect(resends.filter(({ status }) => status === 'fulfilled')).toHaveLength(2);
    expect(tally(await times(10, (index) => host.request(ANN, from(index))))).toEqual({
      202: 7,
      '429 send_limit': 3,
    });
  });

  it('count every wrong guess at a mailbox', async () => {
    const host = await startHost();
    const opened = [];
    for (let client = 0; client < 5; client++) opened.push(await host.open(ANN, from(client)));
    await times(25, (index) =>
      host.verify(opened[index % 5].token, otherThan(opened[index % 5].otp)),
    );
    expect((await host.service.inspect({ email: ANN })).wrongGuesses).toBe(25);
  });

  it('keep their own results when they are batched', async () => {
    const codes = new Map();
    const host = await startHost({ mail: { send: async ({ to, otp }) => codes.set(to, otp) } });
    // Every tenth mailbox has a row already, so no shared write fits all its callers.
    const emails = Array.from({ length: 150 }, (_, index) => `user${index}@example.com`);
    const known = emails.filter((_, index) => index % 10 === 0);
    for (const email of known) await host.token(email, from(1));
    await eventually(() => expect(codes.size).toBe(15));
    codes.clear();

    const issued = await Promise.all(emails.map((email) => host.service.request({ email })));
    await eventually(() => expect(codes.size).toBe(150));
    const verified = await Promise.all(
      issued.map(({ token, email }) => host.service.verify({ token, otp: codes.get(email) })),
    );
    expect(verified.map(({ email }) => email)).toEqual(emails);

    await Promise.all(emails.map((email) => host.service.request({ email })));
    for (const email of known) {
      expect(outcome(await host.request(email, from(1)))).toBe('429 cooldown');
    }
  });
});
