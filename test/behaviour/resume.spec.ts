import { Store } from '../../src/storage/store';
import { ANN, from, otherThan, outcome, tally, TOKEN } from '../support/api';
import { PEPPER } from '../support/app';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { lookUpLink, sendFromHandler, signedInAs, signedInPurpose } from '../support/signed-in';
import { refuseRecipients } from '../support/smtp';
import { copyChallenge, storedText } from '../support/stored';
import { eventually, gate, times } from '../support/waiting';

const AS_ANN = signedInAs('ann');
const AS_BOB = signedInAs('bob', from(2));
const NEW_PEPPER = 'another pepper for these tests, 00002';

const start = (options, members, setUp) =>
  startHost(options, { providers: [signedInPurpose(members)], ...setUp });

describe("a signed-in user's challenge", () => {
  it('comes back on another device, with no second email and no quota', async () => {
    const onVerified = jest.fn();
    const host = await start({}, { onVerified });
    const { token, reference, otp } = await sendFromHandler(host);

    const { status, body } = await host.request('Ann@Example.com', AS_ANN);
    expect([status, body.resumed, body.reference]).toEqual([202, true, reference]);
    expect((await host.service.inspect({ email: ANN })).mailsLastHour).toBe(1);
    expect(host.events.filter(({ type }) => type === 'requested')).toHaveLength(1);

    const { body: verified } = await host.verify(body[TOKEN], otp);
    expect(onVerified.mock.calls).toMatchObject([[{ email: ANN, userId: 'ann' }]]);
    expect((await host.status(token)).body.status).toBe('verified');
    const { email_verification_proof: proof } = verified;
    const spend = (headers) => host.post('/sign-up', { email_verification_proof: proof }, headers);
    expect([await spend(), await spend(AS_BOB), await spend(AS_ANN)].map(outcome)).toEqual([
      '400 proof_invalid',
      '400 proof_invalid',
      '201',
    ]);
    expect(host.smtp.recipients).toEqual([ANN]);
  });

  it('shares its attempts, resends and end among its tokens', async () => {
    const host = await start();
    const { token, otp } = await sendFromHandler(host);
    const further = await host.token(ANN, AS_ANN);

    await host.verify(token, otherThan(otp));
    await host.verify(further, otherThan(otp));
    for (const each of [further, token]) {
      host.clock.advance(60);
      expect(outcome(await host.resend(each))).toBe('202');
    }
    for (const each of [token, further]) {
      expect((await host.status(each)).body).toMatchObject({
        attempts_remaining: 3,
        resends_remaining: 0,
      });
    }
    expect(outcome(await host.cancel(further))).toBe('204');
    expect(outcome(await host.status(token))).toBe('410 token_invalid');
  });

  it('goes to nobody else', async () => {
    const host = await start({ otpLength: 12 });
    const { token, reference, otp } = await sendFromHandler(host);

    expect(outcome(await host.request(ANN))).toBe('401 sign_in_required');
    expect(outcome(await lookUpLink(host, reference))).toBe('401 sign_in_required');
    expect(outcome(await lookUpLink(host, reference, AS_BOB))).toBe('410 token_invalid');
    // MySQL's collation would take these for the same id.
    for (const user of ['ANN', 'ánn']) {
      expect(outcome(await lookUpLink(host, reference, signedInAs(user)))).toBe(
        '410 token_invalid',
      );
    }
    const { body } = await host.request(ANN, AS_BOB, { userId: 'ann', resume: true });
    expect(body.resumed).toBe(false);
    expect(outcome(await host.verify(body[TOKEN], otp))).toBe('400 otp_incorrect');
    expect((await host.status(token)).body.attempts_remaining).toBe(5);
  });

  it("is not reached by a token that is made from its email's id", async () => {
    const host = await start();
    const { token } = await host.service.request({ email: ANN, userId: 'ann' });
    const { headers, otp } = await host.smtp.nextMail(ANN);
    const id = headers.get('x-email-verification-id');
    const tryForged = async () => {
      for (const forged of [id, id.padEnd(86, 'A')]) {
        const calls = [
          host.verify(forged, otp),
          host.status(forged),
          host.resend(forged),
          host.cancel(forged),
        ];
        expect(tally(await Promise.all(calls))).toEqual({ '410 token_invalid': 4 });
      }
    };
    await tryForged();
    await host.token(ANN, AS_ANN);
    await tryForged();
    expect((await host.status(token)).body).toMatchObject({
      status: 'pending',
      attempts_remaining: 5,
    });
  });

  it('leaves no token in the store, an email, an event or the log', async () => {
    const host = await start();
    const { token } = await sendFromHandler(host);
    const further = await host.token(ANN, AS_ANN);
    host.clock.advance(60);
    await host.resend(further);
    await host.smtp.nextMail(ANN);

    const stored = await storedText(host);
    const [, seed] = /tokenSeed[\\":]+([\w-]{43})/.exec(stored);
    const elsewhere = JSON.stringify([host.smtp.offered, host.events, host.logs]);
    expect(elsewhere).not.toContain(seed);
    for (const secret of [token, further.slice(43)]) {
      expect(stored + elsewhere).not.toContain(secret);
    }
  });

  it.each([
    ['its code has expired', ({ clock }) => clock.advance(600)],
    ['it is verified', (host, { token, otp }) => host.verify(token, otp)],
    ['it is locked', (host, { token, otp }) => times(5, () => host.verify(token, otherThan(otp)))],
    ['it is revoked', ({ service }) => service.revoke({ userId: 'ann' })],
  ])('gives way to a new one when %s', async (_, end) => {
    const host = await start();
    const first = await sendFromHandler(host);
    await host.deliveryBecomes(first.token, 'sent');
    await end(host, first);

    const { body } = await host.request(ANN, AS_ANN);
    expect(body.resumed).toBe(false);
    expect(outcome(await host.verify(body[TOKEN], await host.smtp.nextCode(ANN)))).toBe('200');
  });

  it('resumes while its email waits for a retry, and not once that has failed', async () => {
    const host = await start();
    refuseRecipients(host.smtp, 451);
    const { token } = await host.service.request({ email: ANN, userId: 'ann' });
    await eventually(() => expect(host.logged('warn')).toHaveLength(1));
    expect((await host.request(ANN, AS_ANN)).body).toMatchObject({
      resumed: true,
      delivery: 'pending',
    });

    refuseRecipients(host.smtp, 550);
    host.clock.advance(60);
    await host.poll();
    await host.deliveryBecomes(token, 'failed');
    expect((await host.request(ANN, AS_ANN)).body.resumed).toBe(false);
  });

  it('must have the same address, purpose and context', async () => {
    const host = await start(
      { purposes: ['verify-email', 'other'], limits: { cooldownSeconds: 0 } },
      { beforeRequest: ({ request }) => ({ context: request.body.context }) },
    );
    await sendFromHandler(host, { context: { a: 1, b: 2 } });
    await sendFromHandler(host, { purpose: 'other', context: { a: 3 } });
    const resumes = async (email, context) =>
      (await host.request(email, AS_ANN, { context })).body.resumed;

    expect(await resumes(ANN, { b: 2, a: 1 })).toBe(true);
    expect(await resumes('ann+x@example.com', { a: 1, b: 2 })).toBe(false);
    expect(await resumes(ANN, { a: 3 })).toBe(false);
    expect(await resumes(ANN, undefined)).toBe(false);
  });

  it('can be declined, within the limits, and then the newest resumes', async () => {
    const host = await start({ maxResends: 0 });
    const first = await host.open(ANN, AS_ANN);
    const decline = () => host.request(ANN, AS_ANN, { new_challenge: true });
    expect(outcome(await decline())).toBe('429 cooldown');
    expect(outcome(await host.request(ANN, AS_ANN, { new_challenge: 1 }))).toBe(
      '400 request_invalid',
    );

    host.clock.advance(60);
    const { body } = await decline();
    expect(body.resumed).toBe(false);
    const further = await host.token(ANN, AS_ANN);
    expect(outcome(await host.verify(further, await host.smtp.nextCode(ANN)))).toBe('200');
    expect((await host.status(first.token)).body.status).toBe('pending');
  });

  it('is not resumed when beforeRequest refuses', async () => {
    const host = await start({}, { beforeRequest: () => Promise.reject(new Error('No.')) });
    await sendFromHandler(host);
    expect(outcome(await host.request(ANN, AS_ANN))).toBe('500');
  });

  it.each([{ notice: 'account-exists' }, { skipMail: true }])(
    'resumes as the decoy %j too',
    async (decoy) => {
      const host = await start({}, { beforeRequest: ({ email }) => (email === ANN ? {} : decoy) });
      const twice = async (email) => {
        await host.deliveryBecomes(await host.token(email, AS_ANN), 'sent');
        const { body } = await host.request(email, AS_ANN);
        const linked = await lookUpLink(host, body.reference, AS_ANN);
        return [body, linked.body].map((each) => ({
          ...each,
          [TOKEN]: each[TOKEN].length,
          email: 0,
          reference: 0,
        }));
      };
      expect(await twice('bob@example.com')).toEqual(await twice(ANN));
    },
  );

  it('gets one email when many devices ask at once', async () => {
    const { service } = await start();
    const challenges = await times(12, (index) =>
      service.request({ email: ANN, userId: 'ann', resume: true, client: `198.18.0.${index}` }),
    );
    expect(challenges.filter(({ resumed }) => !resumed)).toHaveLength(1);
    expect((await service.inspect({ email: ANN })).mailsLastHour).toBe(1);
  });

  it.each([
    ['cooldown', {}],
    ['send_limit', { perClient: { hour: 1 } }],
  ])('waits for the tab that another process serves, in place of %s', async (_, limits) => {
    const database = await scratchDatabase();
    const first = await start({ limits }, {}, { database });
    // One store for both, since each process has an SQLite database of its own.
    const store = first.app.get(Store);
    const second = await start({ limits }, {}, { database, smtp: first.smtp, clock: first.clock });
    for (const method of [
      'findChallenges',
      'getChallenge',
      'updateChallenge',
      'getMailboxes',
      'insertMailbox',
    ]) {
      second.app.get(Store)[method] = (...args) => store[method](...args);
    }
    const [charged, refused] = [gate(), gate()];
    const insert = store.insertChallenge.bind(store);
    store.insertChallenge = (challenge) => {
      charged.open();
      return refused.opened.then(() => insert(challenge));
    };
    // The challenge is stored only after the second tab has been refused and has looked again.
    const looks = jest.spyOn(second.app.get(Store), 'findChallenges');

    const opening = first.request(ANN, AS_ANN);
    await charged.opened;
    const resuming = second.request(ANN, AS_ANN);
    await eventually(() => expect(looks.mock.calls.length).toBeGreaterThan(2));
    refused.open();
    expect([(await opening).body.resumed, (await resuming).body.resumed]).toEqual([false, true]);
  });

  it('is not resumed if it ends between the search and the read', async () => {
    const host = await start();
    const { token, otp } = await sendFromHandler(host);
    const store = host.app.get(Store);
    const find = store.findChallenges.bind(store);
    jest.spyOn(store, 'findChallenges').mockImplementationOnce(async (...args) => {
      const found = await find(...args);
      await host.verify(token, otp);
      return found;
    });
    expect((await host.request(ANN, AS_ANN)).body).toMatchObject({
      resumed: false,
      status: 'pending',
    });
  });

  it('is found by its link among hundreds, of which few are loaded', async () => {
    const host = await start();
    const { reference } = await sendFromHandler(host);
    await copyChallenge(host, 400, (index) => ({ reference: `R${index}` }));
    const parse = jest.spyOn(JSON, 'parse');
    const loadedBy = async (wanted, expected) => {
      parse.mockClear();
      expect(outcome(await lookUpLink(host, wanted, AS_ANN))).toBe(expected);
      return parse.mock.calls.filter(([text]) => String(text).includes('codeDigest')).length;
    };
    const loaded = [
      await loadedBy(reference, '202'),
      await loadedBy('R399', '202'),
      await loadedBy('AAAA', '410 token_invalid'),
    ];
    parse.mockRestore();
    expect(loaded.slice(0, 2)).toEqual([2, 2]);
    expect(loaded[2]).toBeLessThanOrEqual(100);
  });

  it('follows its user across a pepper rotation', async () => {
    const database = await scratchDatabase({ persistent: true });
    const before = await start({}, {}, { database });
    const { token, otp } = await sendFromHandler(before);
    const earlier = await before.token(ANN, AS_ANN);
    await before.close();

    const { smtp, clock } = before;
    const host = await start({ pepper: [NEW_PEPPER, PEPPER] }, {}, { database, smtp, clock });
    const later = await host.token(ANN, AS_ANN);
    expect(new Set([token, earlier, later]).size).toBe(3);
    expect(outcome(await host.verify(earlier, otherThan(otp)))).toBe('400 otp_incorrect');
    expect(outcome(await host.verify(later, otp))).toBe('200');
  });

  it('is found by its link, which sends nothing and runs no hook', async () => {
    const beforeRequest = jest.fn();
    const host = await start({ beforeRequest }, { beforeRequest });
    const { reference, otp } = await sendFromHandler(host, { context: { tenant: 1 } });
    await sendFromHandler(host, { email: 'newer@example.com' });

    const { status, body } = await lookUpLink(host, reference, AS_ANN);
    expect([status, body.email, body.resumed]).toEqual([202, ANN, true]);
    expect(outcome(await host.verify(body[TOKEN], otp))).toBe('200');
    expect((await lookUpLink(host, reference, AS_ANN)).body.status).toBe('verified');
    expect(outcome(await lookUpLink(host, 'AAAA', AS_ANN))).toBe('410 token_invalid');
    host.clock.advance(86_400);
    expect(outcome(await lookUpLink(host, reference, AS_ANN))).toBe('410 token_invalid');
    expect([beforeRequest.mock.calls.length, host.smtp.recipients.length]).toEqual([0, 2]);
  });

  it('never resumes on the routes for a userId that a hook returns', async () => {
    const host = await start({
      purposes: ['reset-password'],
      beforeRequest: () => ({ userId: 'ann', resume: true }),
    });
    const { body: first } = await host.request(ANN, signedInAs('ann', from(1)));
    const { body: second } = await host.request(ANN, signedInAs('ann', from(2)));
    expect(second).not.toHaveProperty('resumed');
    expect((await host.service.inspect({ email: ANN })).challenges).toHaveLength(2);
    for (const purpose of ['reset-password', 'verify-email']) {
      expect(outcome(await lookUpLink(host, first.reference, AS_ANN, { purpose }))).toBe(
        '410 token_invalid',
      );
    }
  });

  it('resumes in the service for any purpose, only when asked', async () => {
    const { service, smtp } = await startHost();
    const input = { email: ANN, userId: 7, context: { at: new Date(0) } };
    const first = await service.request({ ...input, resume: true });
    const second = await service.request({ ...input, userId: '7', resume: true });
    expect([first.resumed, second.resumed]).toEqual([false, true]);

    await expect(service.request(input)).rejects.toMatchObject({ errorCode: 'cooldown' });
    await expect(service.request({ email: ANN, resume: true })).rejects.toThrow(/userId.*resume/);
    const verified = await service.verify({ token: second.token, otp: await smtp.nextCode(ANN) });
    expect(verified).toMatchObject({ email: ANN, userId: '7' });
  });
});
