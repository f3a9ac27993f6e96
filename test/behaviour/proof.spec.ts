import { ValidationPipe } from '@nestjs/common';
import { ANN, otherThan, outcome } from '../support/api';
import { databaseKind, onSqlOnly } from '../support/databases';
import { startHost } from '../support/host';
import { gate, times } from '../support/waiting';

const purpose = 'verify-email';
const INVALID = { errorCode: 'proof_invalid' };

describe('consumeProof', () => {
  it('refuses a proof that is not as demanded, and then spends it once', async () => {
    const host = await startHost({
      purposes: [purpose, 'other'],
      beforeRequest: () => ({ userId: 'Ann' }),
    });
    const proof = await host.proof();
    const misfits = [
      { purpose: 'other' },
      { purpose: undefined },
      { email: 'bob@example.com' },
      { email: 'ann+tag@example.com' },
      { email: '' },
      { email: null },
      { userId: 'ann' },
      { userId: '' },
      { userId: null },
      { proof: undefined },
      { proof: [proof] },
      { proof: proof.slice(0, 43) + 'A'.repeat(43) },
      { proof: 'A'.repeat(43) + proof.slice(43) },
    ];
    for (const misfit of misfits) {
      await expect(host.service.consumeProof({ proof, purpose, ...misfit })).rejects.toMatchObject(
        INVALID,
      );
    }

    const demand = { proof, purpose, email: ' ANN@example.com', userId: 'Ann' };
    await expect(host.service.consumeProof(demand)).resolves.toMatchObject({
      email: ANN,
      userId: 'Ann',
    });
    await expect(host.service.consumeProof(demand)).rejects.toMatchObject(INVALID);
  });

  it('outlives the token, up to its own exact end', async () => {
    const host = await startHost({ tokenTtlSeconds: 600 });
    const proofs = [await host.proof(), await host.proof()];
    host.clock.advance(899.999);
    await host.service.purge();
    expect(outcome(await host.signUp(proofs[0]))).toBe('201');
    host.clock.advance(0.001);
    expect(outcome(await host.signUp(proofs[1]))).toBe('400 proof_invalid');
  });

  onSqlOnly(() => {
    it("is given back by a rollback of the host's transaction, and spent by a commit", async () => {
      const host = await startHost();
      const proof = await host.proof();
      const spend = (manager) => host.service.consumeProof({ proof, purpose, manager });
      const failing = host.dataSource.transaction(async (manager) => {
        await spend(manager);
        throw new Error('No room for this user.');
      });
      await expect(failing).rejects.toThrow('No room');
      await expect(host.dataSource.transaction(spend)).resolves.toMatchObject({ email: ANN });
      await expect(spend(host.dataSource.manager)).rejects.toMatchObject(INVALID);
    });

    it("does not let the host's rollback erase a wrong guess", async () => {
      const host = await startHost();
      const { token, otp } = await host.open();
      await host.deliveryBecomes(token, 'sent');
      const runner = host.dataSource.createQueryRunner();
      await runner.startTransaction();
      const guess = host.verify(token, otherThan(otp));
      // SQLite holds the guess back until the transaction ends, so there we wait only for a later request.
      await (databaseKind === 'sqlite' ? host.status(token).then(() => host.status(token)) : guess);
      await runner.rollbackTransaction();
      await runner.release();
      expect(outcome(await guess)).toBe('400 otp_incorrect');
      expect((await host.status(token)).body.attempts_remaining).toBe(4);
    });
  });
});

describe('@RequireVerifiedEmail', () => {
  it('gives the proof back when validation or the handler throws', async () => {
    const host = await startHost(
      {},
      { configure: (app) => app.useGlobalPipes(new ValidationPipe()) },
    );
    const proof = await host.proof();
    const answers = [];
    for (const password of ['short', 'the handler fails', 'long enough', 'long enough']) {
      answers.push(outcome(await host.signUp(proof, password)));
    }
    expect(answers).toEqual(['400', '500', '201', '400 proof_invalid']);
    expect(host.events.filter(({ type }) => type === 'proof_used')).toHaveLength(1);
  });

  it('says so when its purpose is not configured', async () => {
    const host = await startHost({ purposes: ['sign-up'] });
    expect((await host.signUp(await host.proof())).body).toMatchObject({
      errorCode: 'proof_invalid',
      message: expect.stringContaining('"purposes" option'),
    });
  });

  it('refuses no proof, a token, and a proof for another purpose', async () => {
    const host = await startHost({ purposes: ['other', purpose] });
    const answers = [
      await host.send('/sign-up'),
      await host.signUp(await host.proof()),
      await host.signUp(await host.token()),
    ];
    expect(answers.map(outcome)).toEqual(Array(3).fill('400 proof_invalid'));
  });
});

describe('onVerified', () => {
  it('passes its error on, and lets the same code be tried again at no cost', async () => {
    const onVerified = jest.fn().mockRejectedValueOnce(new Error('The user table is locked.'));
    const host = await startHost({ onVerified, beforeRequest: () => ({ userId: '사용자' }) });
    const { token, otp } = await host.open();
    expect(outcome(await host.verify(token, otp))).toBe('500');
    expect((await host.status(token)).body).toMatchObject({
      status: 'pending',
      attempts_remaining: 5,
    });
    expect((await host.verify(token, otp)).body).not.toHaveProperty('userId');
    expect(onVerified).toHaveBeenCalledTimes(2);
    expect(onVerified).toHaveBeenLastCalledWith({
      email: ANN,
      purpose,
      userId: '사용자',
      verifiedAt: new Date(host.clock()),
    });
  });

  it("takes its own time off the proof's lifetime", async () => {
    const host = await startHost({ onVerified: () => host.clock.advance(20) });
    const { token, otp } = await host.open();
    expect((await host.verify(token, otp)).body.proof_expires_in).toBe(880);
  });

  it('is awaited, and no second caller reaches it meanwhile', async () => {
    const [entered, finished] = [gate(), gate()];
    const onVerified = jest.fn(() => {
      entered.open();
      return finished.opened;
    });
    const host = await startHost({ onVerified });
    const { token, otp } = await host.open();
    const first = host.verify(token, otp);
    await entered.opened;
    const second = host.verify(token, otp);
    await times(3, () => host.status(token));
    finished.open();
    expect([await first, await second].map(outcome)).toEqual(['200', '409 already_verified']);
    expect(onVerified).toHaveBeenCalledTimes(1);
  });
});
