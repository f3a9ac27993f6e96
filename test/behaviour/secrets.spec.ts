import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { ANN, from, otherThan, outcome } from '../support/api';
import { PEPPER } from '../support/app';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { refuseRecipients, smtpError } from '../support/smtp';
import { editChallenges, recordStatements, storedChallenges, storedText } from '../support/stored';
import { eventually } from '../support/waiting';

const NEW_PEPPER = 'another pepper for these tests, 00002';

async function restart(host, options) {
  await host.close();
  const { database, smtp, clock } = host;
  return startHost(options, { database, smtp, clock });
}

const startPersistent = async (options) =>
  startHost(options, { database: await scratchDatabase({ persistent: true }) });

describe('secrets', () => {
  it('keeps codes, tokens, proofs, the pepper and clients out of tables, SQL, logs and events', async () => {
    const { statements, setUp } = recordStatements();
    // Twelve digits cannot turn up in a digest or a timestamp by chance.
    const host = await startHost({ otpLength: 12 }, setUp);
    const { token, otp } = await host.open(ANN, from(7));
    const wrong = await host.verify(token, otherThan(otp));
    const verified = await host.verify(token, otp);
    const proof = verified.body.email_verification_proof;

    host.smtp.onMail = (mail) => Promise.reject(smtpError(451, `Cannot take ${mail.otp} now`));
    const retried = await host.token('bob@example.com', from(7));
    await eventually(() =>
      expect(host.logged('warn', /Cannot take \[hidden\] now/)).toHaveLength(1),
    );

    const codes = host.smtp.offered.map((mail) => mail.otp);
    const tables = await storedText(host);
    expect(tables).toContain(ANN);
    const everything = tables + JSON.stringify([statements, host.logs, host.events]);
    for (const secret of [...codes, token, retried, proof.slice(43), PEPPER, '198.18.0.7']) {
      expect(everything).not.toContain(secret);
    }
    expect(tables).not.toContain(createHash('sha256').update(otp).digest('hex'));
    expect(wrong.text + verified.text + (await host.status(token)).text).not.toContain(otp);
    expect(JSON.stringify(host.smtp.offered)).not.toContain(token);
    expect(inspect(host.service, { depth: 5 })).not.toContain(PEPPER);
  });

  it("refuses a stolen code with another challenge's token, even for the same address", async () => {
    const host = await startHost({ otpLength: 12 });
    const owner = await host.open(ANN, from(1));
    const thief = await host.open(ANN, from(2));
    expect(outcome(await host.verify(thief.token, owner.otp))).toBe('400 otp_incorrect');
    expect((await host.status(owner.token)).body.attempts_remaining).toBe(5);
  });

  it('refuses a code whose digest was copied from another row', async () => {
    const host = await startHost({ otpLength: 12 });
    const known = await host.open(ANN, from(1));
    const [{ mails }] = await storedChallenges(host);
    const other = await host.open(ANN, from(2));
    await editChallenges(host, ANN, { mails });
    expect(outcome(await host.verify(other.token, known.otp))).toBe('400 otp_incorrect');
  });

  it.each([{ email: 'bob@example.com' }, { purpose: 'other' }, { userId: 'admin' }])(
    'refuses the code and proof of rows edited to %j',
    async (edit) => {
      const host = await startHost();
      const proof = await host.proof();
      const { token, otp } = await host.open();
      await editChallenges(host, ANN, edit);
      expect(outcome(await host.verify(token, otp))).toBe('400 otp_incorrect');
      await expect(
        host.service.consumeProof({ proof, purpose: 'verify-email', ...edit }),
      ).rejects.toMatchObject({ errorCode: 'proof_invalid' });
    },
  );

  it('refuses a row whose length was edited, and sends it no code', async () => {
    const host = await startHost();
    refuseRecipients(host.smtp, 451);
    const token = await host.token();
    await eventually(() => expect(host.logged('warn')).toHaveLength(1));
    await editChallenges(host, ANN, { otpLength: 0 });
    host.clock.advance(60);
    await host.poll();
    await eventually(() => expect(host.logged('error', /too short/)).toHaveLength(1));
    expect([await host.resend(token), await host.verify(token, '')].map(outcome)).toEqual(
      Array(2).fill('410 token_invalid'),
    );
  });

  it('keeps an address out of the log however the server spells it', async () => {
    const host = await startHost({ delivery: { mode: 'inline' } });
    host.smtp.onRecipient = (address) =>
      Promise.reject(smtpError(550, `<${address}> (${address.toUpperCase()}) is unknown`));
    await host.request('josé@bücher.example');
    expect(host.logged('error')).toEqual([expect.stringContaining('is unknown')]);
    expect(JSON.stringify([host.logs, host.events.at(-1).cause])).not.toMatch(/jos|cher/i);
  });

  it('refuses the right code with the same database but another pepper', async () => {
    const host = await startPersistent();
    const { token, otp } = await host.open();
    const copy = await restart(host, { pepper: NEW_PEPPER });
    expect(outcome(await copy.verify(token, otp))).toBe('400 otp_incorrect');
  });

  it('carries codes, proofs and limits through a rotation of the pepper', async () => {
    const before = await startPersistent({ limits: { escalateAfter: 1 } });
    const proof = await before.proof('bob@example.com');
    const { token, otp } = await before.open();
    await before.verify(token, otherThan(otp));

    const during = await restart(before, {
      pepper: [NEW_PEPPER, PEPPER],
      limits: { escalateAfter: 1 },
    });
    expect(outcome(await during.request())).toBe('429 cooldown');
    const fresh = await during.open(ANN, from(2));
    expect(fresh.otp).toHaveLength(9);
    expect(outcome(await during.verify(token, otp))).toBe('200');
    expect(outcome(await during.signUp(proof))).toBe('201');

    const after = await restart(during, { pepper: NEW_PEPPER });
    expect(outcome(await after.request(ANN, from(2)))).toBe('429 cooldown');
    expect(outcome(await after.verify(fresh.token, fresh.otp))).toBe('200');
  });
});
