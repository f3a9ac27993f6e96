import { Store } from '../../src/storage/store';
import { StoreError } from '../../src/storage/store.error';
import { ANN, otherThan, outcome, tally, TOKEN } from '../support/api';
import { PEPPER } from '../support/app';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { storedText } from '../support/stored';
import { gate, times } from '../support/waiting';

const KEY = { idempotency_key: 'a key of sixteen or more' };

async function verified(options, app) {
  const host = await startHost(options, app);
  const { token, otp } = await host.open();
  const repeat = (code = otp, fields: object = KEY) => host.verify(token, code, {}, fields);
  const proof = (await repeat()).body.email_verification_proof;
  return { host, token, otp, repeat, proof };
}

describe('a replay of /verify', () => {
  it('gets the proof again until that is spent, and stores nothing readable', async () => {
    const { host, otp, repeat, proof } = await verified({ otpLength: 12 });
    host.clock.advance(100);
    expect((await repeat(` ${otp} `)).body).toMatchObject({
      email_verification_proof: proof,
      proof_expires_in: 800,
    });
    const tables = await storedText(host);
    for (const secret of [otp, proof.slice(43), KEY.idempotency_key]) {
      expect(tables).not.toContain(secret);
    }
    expect([await host.signUp(proof), await repeat()].map(outcome)).toEqual([
      '201',
      '409 already_verified',
    ]);
    expect(host.events.filter(({ type }) => type === 'verified')).toHaveLength(1);
  });

  it("goes by the proof's lifetime, not the token's", async () => {
    const { host, repeat } = await verified({ tokenTtlSeconds: 600 });
    host.clock.advance(899.999);
    expect(outcome(await repeat())).toBe('200');
    host.clock.advance(0.001);
    expect(outcome(await repeat())).toBe('410 token_invalid');
  });

  it('is refused with no key or another one, which costs the owner nothing', async () => {
    const { otp, repeat } = await verified();
    const others = await times(12, (index) =>
      repeat(otp, index % 2 ? {} : { idempotency_key: 'another key, as long as that' }),
    );
    expect(tally([...others, await repeat('12')])).toEqual({ '409 already_verified': 13 });
    expect(outcome(await repeat())).toBe('200');
  });

  it('is no free guess for someone who has the token and the key', async () => {
    const { host, token, otp, repeat } = await verified();
    expect(tally(await times(5, () => repeat(otherThan(otp))))).toEqual({
      '409 already_verified': 5,
    });
    expect(outcome(await repeat())).toBe('409 already_verified');
    expect((await host.status(token)).body.attempts_remaining).toBe(0);
  });

  it('takes its turn among guesses that start in the same instant', async () => {
    const { host, token, otp } = await verified({ maxAttempts: 1 });
    const results = await times(100, (index) =>
      host.service
        .verify({
          token,
          otp: index === 99 ? otp : otherThan(otp),
          idempotencyKey: KEY.idempotency_key,
        })
        .catch((error) => error.errorCode),
    );
    expect(new Set(results)).toEqual(new Set(['already_verified']));
  });

  it('survives a rotation of the pepper', async () => {
    const database = await scratchDatabase({ persistent: true });
    const { host, token, otp, proof } = await verified({}, { database });
    await host.close();
    const next = await startHost({ pepper: [`new ${PEPPER}`, PEPPER] }, { database });
    expect((await next.verify(token, otp, {}, KEY)).body.email_verification_proof).toBe(proof);
  });

  it('needs a key of 16 to 128 characters, under either name', async () => {
    const host = await startHost();
    const { token, otp } = await host.open();
    for (const idempotency_key of ['x'.repeat(15), 'x'.repeat(129), 1e20]) {
      expect((await host.verify(token, otp, {}, { idempotency_key })).body.details).toEqual({
        field: 'idempotency_key',
      });
    }
    await host.post('/email-verification/verify', {
      emailOtpVerificationToken: token,
      otp,
      idempotencyKey: KEY.idempotency_key,
    });
    expect(
      outcome(await host.post('/email-verification/verify', { [TOKEN]: token, otp, ...KEY })),
    ).toBe('200');
  });
});

describe('racing replays', () => {
  it('all wait for the one run of onVerified, and get a proof that is spent once', async () => {
    const [entered, finished] = [gate(), gate()];
    const onVerified = jest.fn(() => (entered.open(), finished.opened));
    const host = await startHost({ onVerified });
    const { token, otp } = await host.open();
    let answered = 0;
    const racing = times(20, () => host.verify(token, otp, {}, KEY).finally(() => answered++));
    await entered.opened;
    await times(5, () => host.status(token));
    expect(answered).toBe(0);

    finished.open();
    const answers = await racing;
    expect([tally(answers), onVerified.mock.calls.length]).toEqual([{ 200: 20 }, 1]);
    const signUps = await times(20, (index) =>
      host.signUp(answers[index].body.email_verification_proof),
    );
    expect(tally(signUps)).toEqual({ 201: 1, '400 proof_invalid': 19 });
  });

  it('run the hook again when it has thrown for another', async () => {
    const onVerified = jest.fn().mockRejectedValueOnce(new Error('The user table is locked.'));
    const host = await startHost({ onVerified });
    const { token, otp } = await host.open();
    const answers = await times(5, () => host.verify(token, otp, {}, KEY));
    expect([tally(answers), onVerified.mock.calls.length]).toEqual([{ 200: 4, 500: 1 }, 2]);
    const { body } = answers.find(({ status }) => status === 200);
    expect((await host.signUp(body.email_verification_proof)).body.email).toBe(ANN);
  });
});

describe('while onVerified has not completed', () => {
  it.each([{}, KEY])(
    'wrong replays and a hook that throws allow no sixth guess: %j',
    async (fields) => {
      const [entered, failed] = [gate(), gate()];
      const onVerified = () => (
        entered.open(),
        failed.opened.then(() => Promise.reject(new Error('No.')))
      );
      const host = await startHost({ onVerified });
      const { token, otp } = await host.open();
      const first = host.verify(token, otp, {}, fields);
      await entered.opened;
      await times(5, () => host.verify(token, otherThan(otp), {}, fields));
      failed.open();
      expect([await first, await host.verify(token, otherThan(otp))].map(outcome)).toEqual([
        '500',
        '410 attempts_exhausted',
      ]);
      expect((await host.status(token)).body).toMatchObject({
        status: 'locked',
        attempts_remaining: 0,
      });
    },
  );

  it('gives no proof if the completion cannot be recorded', async () => {
    const onVerified = () =>
      void jest
        .spyOn(host.app.get(Store), 'updateChallenge')
        .mockRejectedValueOnce(new StoreError('not-run'));
    const host = await startHost({ onVerified });
    const { token, otp } = await host.open();
    expect(outcome(await host.verify(token, otp))).toBe('503 store_unavailable');
  });

  it('lets the hook revoke its own challenge', async () => {
    const host = await startHost({ onVerified: ({ email }) => host.service.revoke({ email }) });
    expect(outcome(await host.signUp(await host.proof()))).toBe('400 proof_invalid');
  });
});
