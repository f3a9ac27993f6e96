import { ANN, from, otherThan, outcome } from '../support/api';
import { startHost } from '../support/host';

const INLINE = { delivery: { mode: 'inline' } };
const ID_HEADER = 'x-email-verification-id';

describe('inspect and reset', () => {
  it('show a mailbox with no secret, and give back its quota but not its wrong guesses', async () => {
    const host = await startHost({
      ...INLINE,
      limits: { perMailbox: { hour: 2 }, perClient: { hour: 1 }, escalateAfter: 2 },
    });
    const first = await host.open(ANN, from(1));
    await host.verify(first.token, otherThan(first.otp));
    host.clock.advance(600);
    const tagged = await host.open('ann+tag@example.com', from(2));
    await host.verify(tagged.token, otherThan(tagged.otp));
    const { reference } = (await host.status(first.token)).body;
    expect(await host.service.inspect({ email: ' Ann@example.com' })).toEqual({
      mailsLastHour: 2,
      mailsLastDay: 2,
      wrongGuesses: 2,
      retryAfter: 3000,
      challenges: [{ purpose: 'verify-email', status: 'pending', delivery: 'sent', reference }],
    });

    await host.service.reset({ email: ANN });
    expect(await host.service.inspect({ email: ANN })).toMatchObject({
      mailsLastDay: 0,
      retryAfter: 0,
      wrongGuesses: 2,
    });
    expect((await host.open(ANN, from(2))).otp).toHaveLength(9);
    host.clock.advance(1800);
    expect((await host.service.inspect({ email: ANN })).challenges).toEqual([]);
  });

  it('do not let a reset add short codes to those that are live', async () => {
    const host = await startHost(INLINE);
    for (let client = 0; client < 8; client++) await host.open(ANN, from(client));
    await host.service.reset({ email: ANN });
    expect((await host.open()).otp).toHaveLength(9);
  });
});

describe('revoke', () => {
  it('deletes exactly the matching challenges, with their proofs', async () => {
    const host = await startHost({
      purposes: ['verify-email', 'other'],
      beforeRequest: ({ request }) => request.body,
    });
    const proof = await host.proof(ANN, from(1), { userId: 'ann' });
    const tokens = [
      await host.token('jose@example.com', from(2), { userId: 'ann', purpose: 'other' }),
      await host.token('josé@example.com', from(3), { userId: 'Ann' }),
      await host.token('jose@example.com', from(4)),
    ];
    const { service } = host;
    expect(await service.revoke({ userId: 'ann', purpose: 'verify-email' })).toBe(1);
    expect(outcome(await host.signUp(proof))).toBe('400 proof_invalid');
    expect(await service.revoke({ email: 'JOSE@example.com' })).toBe(2);
    expect(await service.revoke({ email: 'josé@example.com', userId: 'ann' })).toBe(0);
    expect((await Promise.all(tokens.map((token) => host.status(token)))).map(outcome)).toEqual([
      '410 token_invalid',
      '200',
      '410 token_invalid',
    ]);
    expect(outcome(await host.request('jose@example.com', from(4)))).toBe('429 cooldown');
  });

  it('throws without an address or a user', async () => {
    const host = await startHost();
    const token = await host.token();
    for (const input of [
      undefined,
      {},
      { purpose: 'verify-email' },
      { email: undefined, userId: null },
      { userId: '' },
    ]) {
      await expect(host.service.revoke(input)).rejects.toMatchObject({
        errorCode: 'request_invalid',
      });
    }
    expect(outcome(await host.status(token))).toBe('200');
  });
});

describe('reportBounce', () => {
  it('fails that email and kills its code, once and with no refund', async () => {
    const host = await startHost(INLINE);
    const token = await host.token();
    const mail = await host.smtp.nextMail(ANN);
    const id = mail.headers.get(ID_HEADER);
    expect(host.events.at(-1)).toMatchObject({ type: 'sent', id });

    expect([
      await host.service.reportBounce({ id }),
      await host.service.reportBounce({ id }),
    ]).toEqual([true, true]);
    expect((await host.status(token)).body.delivery).toBe('failed');
    expect([await host.verify(token, mail.otp), await host.request()].map(outcome)).toEqual([
      '410 otp_expired',
      '429 cooldown',
    ]);
    expect(host.events.filter(({ type }) => type === 'delivery_failed')).toHaveLength(1);
    expect(host.logged('error')).toEqual([expect.stringContaining('bounce')]);
  });

  it('leaves a newer email alone, and finds none by a made-up id', async () => {
    const host = await startHost({ ...INLINE, otpLength: 12 });
    const token = await host.token();
    host.clock.advance(60);
    await host.resend(token);
    const [first, second] = host.smtp.mails;
    const id = first.headers.get(ID_HEADER);
    for (const madeUp of [
      id.slice(0, 43) + 'A'.repeat(16),
      'A'.repeat(43) + id.slice(43),
      token,
      '',
      undefined,
      {},
    ]) {
      expect(await host.service.reportBounce({ id: madeUp })).toBe(false);
    }

    expect(await host.service.reportBounce({ id })).toBe(true);
    expect((await host.status(token)).body.delivery).toBe('sent');
    expect(
      [await host.verify(token, first.otp), await host.verify(token, second.otp)].map(outcome),
    ).toEqual(['400 otp_incorrect', '200']);
  });
});
