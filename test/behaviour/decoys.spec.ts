import { setTimeout as sleep } from 'node:timers/promises';
import { ForbiddenException } from '@nestjs/common';
import { ANN, from, otherThan, outcome, TOKEN } from '../support/api';
import { startHost } from '../support/host';
import { refuseRecipients } from '../support/smtp';
import { eventually } from '../support/waiting';

const BOB = 'bob@example.com';
const skipBob = ({ email }) => ({ skipMail: email === BOB });

describe('beforeRequest', () => {
  it('sees clean input before any quota is charged, and may refuse', async () => {
    const beforeRequest = jest.fn(async ({ request }) => {
      if (request.body.captcha !== 'solved') throw new ForbiddenException();
    });
    const host = await startHost({ beforeRequest });
    expect(outcome(await host.request('ann'))).toBe('400 email_invalid');
    expect(outcome(await host.request(' ANN@example.com.'))).toBe('403');
    expect(beforeRequest.mock.calls.map(([{ email, purpose }]) => [email, purpose])).toEqual([
      [ANN, 'verify-email'],
    ]);
    expect(outcome(await host.request(ANN, {}, { captcha: 'solved' }))).toBe('202');
  });

  it('is the only source of its decisions on the routes', async () => {
    const host = await startHost();
    const proof = await host.proof(
      ANN,
      {},
      { userId: 'admin', skipMail: true, notice: 'no-account', context: 1 },
    );
    expect(Object.keys((await host.signUp(proof)).body)).toEqual([
      'email',
      'purpose',
      'verifiedAt',
    ]);
  });
});

describe('decoys', () => {
  it.each(['background', 'inline'])(
    'answer as real challenges do in %s mode, and send nothing',
    async (mode) => {
      const host = await startHost({
        otpLength: 12,
        beforeRequest: skipBob,
        delivery: { mode },
        limits: { escalateAfter: 5 },
      });
      async function transcript(email) {
        const answers = [await host.request(email)];
        const token = answers[0].body[TOKEN];
        await host.deliveryBecomes(token, 'sent');
        answers.push(
          await host.request(email),
          await host.resend(token),
          await host.verify(token, '1'),
        );
        host.clock.advance(60);
        answers.push(await host.resend(token));
        await host.deliveryBecomes(token, 'sent');
        for (let guess = 0; guess < 6; guess++) {
          answers.push(await host.verify(token, '0'.repeat(12)));
        }
        answers.push(await host.status(token), await host.request(email, from(2)));
        return answers.map(({ status, headers, body }) => [
          status,
          headers.get('retry-after'),
          headers.get('content-length'),
          { ...body, [TOKEN]: '', email: '', reference: '' },
        ]);
      }
      expect(await transcript(BOB)).toEqual(await transcript(ANN));
      expect(host.smtp.recipients).not.toContain(BOB);
    },
  );

  it('stay pending while real email does', async () => {
    const send = jest.fn().mockRejectedValue(new Error('connect ECONNREFUSED'));
    const host = await startHost({ beforeRequest: skipBob, mail: { send } });
    const real = await host.token(ANN);
    await eventually(() => expect(host.logged('warn')).toHaveLength(1));
    const decoy = await host.token(BOB);
    await eventually(() => expect(host.logged('warn')).toHaveLength(2));
    expect((await host.status(decoy)).body.delivery).toBe('pending');

    send.mockResolvedValue(undefined);
    await eventually(async () => {
      host.clock.advance(10);
      await host.poll();
      expect([
        (await host.status(real)).body.delivery,
        (await host.status(decoy)).body.delivery,
      ]).toEqual(['sent', 'sent']);
    });
  });

  it.each([
    ["a provider's refusal", Object.assign(new Error('Illegal address'), { statusCode: 400 })],
    ["sendmail's refusal", new Error('Sendmail exited with code 1')],
    ['an error that says nothing', new Error('No')],
  ])('do not take %s of one address for an outage', async (_, error) => {
    const host = await startHost({
      beforeRequest: skipBob,
      delivery: { mode: 'inline' },
      mail: { send: () => Promise.reject(error) },
    });
    expect(
      [await host.request('refused@example.com'), await host.request(BOB)].map(outcome),
    ).toEqual(['503 mail_unavailable', '202']);
  });

  it('keep counting when real email does, in an outage that loses responses', async () => {
    const send = () => Promise.reject(new Error('socket hang up'));
    const host = await startHost({
      beforeRequest: skipBob,
      delivery: { mode: 'inline' },
      mail: { send },
    });
    for (const email of [ANN, BOB]) {
      expect([await host.request(email), await host.request(email)].map(outcome)).toEqual([
        '503 mail_unavailable',
        '429 cooldown',
      ]);
    }
  });

  it.each(['onRecipient', 'onMail'])(
    'wait and count as real email does when the server hangs in %s',
    async (hook) => {
      const host = await startHost({
        beforeRequest: skipBob,
        delivery: { mode: 'inline', timeoutSeconds: 0.4 },
      });
      host.smtp[hook] = () => new Promise(() => undefined);
      await host.request(ANN);
      const startedAt = performance.now();
      expect(outcome(await host.request(BOB))).toBe('503 mail_unavailable');
      expect(performance.now() - startedAt).toBeGreaterThan(200);
      const [decoy, real] = await Promise.all([host.request(BOB), host.request(ANN)]);
      expect(outcome(decoy)).toBe(outcome(real));
    },
  );

  it('keep counting when their own timeout comes before the copied failure', async () => {
    const render = async ({ email }) => {
      if (email === BOB) await sleep(100);
      return { subject: '', text: '' };
    };
    const host = await startHost({
      beforeRequest: skipBob,
      delivery: { mode: 'inline', timeoutSeconds: 0.4 },
      mail: { render, send: () => new Promise(() => undefined) },
    });
    for (const email of [ANN, BOB]) {
      expect([await host.request(email), await host.request(email)].map(outcome)).toEqual([
        '503 mail_unavailable',
        '429 cooldown',
      ]);
    }
  });

  it.each([{ skipMail: true }, { notice: 'no-account' }])(
    'with %j fail on the languages that real email fails on',
    async (decision) => {
      const failingOn =
        (language) =>
        ({ locale }) => {
          if (locale === language) throw new Error('There is no such template.');
          return { subject: '', text: '' };
        };
      const host = await startHost({
        beforeRequest: ({ email }) => (email === BOB ? decision : undefined),
        delivery: { mode: 'inline' },
        mail: { render: failingOn('tlh'), renderNotice: failingOn('eo') },
      });
      for (const email of [ANN, BOB]) {
        const answers = [
          await host.request(email, {}, { locale: 'tlh' }),
          await host.request(email, {}, { locale: 'eo' }),
        ];
        expect(answers.map(outcome)).toEqual(['503 mail_unavailable', '202']);
      }
    },
  );

  it('with a notice send a real email that has no code, and show its real delivery', async () => {
    const render = jest.fn(({ otp }) => ({ subject: 'Code', text: otp }));
    const host = await startHost({
      beforeRequest: () => ({ notice: 'account-exists' }),
      mail: { render },
    });
    const token = await host.token();
    const mail = await host.smtp.nextMail(ANN);
    expect([mail.subject, mail.otp]).toEqual([
      expect.stringContaining('You already have an account'),
      undefined,
    ]);
    await host.deliveryBecomes(token, 'sent');
    expect(outcome(await host.verify(token, render.mock.calls[0][0].otp))).toBe(
      '400 otp_incorrect',
    );
    refuseRecipients(host.smtp, 550);
    await host.deliveryBecomes(await host.token(BOB), 'failed');
  });

  it('accept no code, not even a test code', async () => {
    const host = await startHost({ beforeRequest: skipBob, testCodes: { [BOB]: '042917' } });
    expect(outcome(await host.verify(await host.token(BOB), '042917'))).toBe('400 otp_incorrect');
  });
});

describe('testCodes', () => {
  it('gives one address a fixed code and no email, under the same limits, with a warning', async () => {
    const host = await startHost({
      testCodes: { 'Bob@Example.com': '042917' },
      limits: { escalateAfter: 1 },
    });
    expect(host.logged('warn')).toEqual([expect.stringMatching(/testCodes.*bob@example.com/)]);
    expect(JSON.stringify(host.logs)).not.toContain('042917');

    const token = await host.token(BOB);
    await host.deliveryBecomes(token, 'sent');
    expect(outcome(await host.request(BOB))).toBe('429 cooldown');
    expect(outcome(await host.verify(token, otherThan('042917')))).toBe('400 otp_incorrect');
    expect(outcome(await host.verify(await host.token(BOB, from(2)), '042917'))).toBe('200');
    await host.open('bob+tag@example.com', from(3));
    expect(host.smtp.recipients).toEqual(['bob+tag@example.com']);
  });
});
