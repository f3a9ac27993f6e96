import { ANN, from, otherThan, outcome, TOKEN } from '../support/api';
import { startHost } from '../support/host';
import { recordStatements } from '../support/stored';

describe('request and verify', () => {
  it('takes an address from request to a spent proof', async () => {
    const host = await startHost();
    const requested = await host.request(' Ann@Example.COM ');
    expect(requested.status).toBe(202);
    expect(requested.body).toEqual({
      [TOKEN]: expect.stringMatching(/^[\w-]{43}$/),
      status: 'pending',
      delivery: 'pending',
      email: ANN,
      reference: expect.stringMatching(/^[A-Z]{4}$/),
      otp_length: 6,
      otp_expires_in: 600,
      token_expires_in: 1800,
      attempts_remaining: 5,
      resends_remaining: 2,
      resend_in: 60,
    });

    const token = requested.body[TOKEN];
    const mail = await host.smtp.nextMail(ANN);
    expect(mail.recipients).toEqual([ANN]);
    expect(mail.html).toContain(mail.otp);
    expect(mail.text).toContain(requested.body.reference);
    await host.deliveryBecomes(token, 'sent');

    host.clock.advance(30);
    const verified = await host.verify(token, mail.otp);
    expect(verified.status).toBe(200);
    expect(verified.body).toEqual({
      email: ANN,
      purpose: 'verify-email',
      email_verification_proof: expect.any(String),
      proof_expires_in: 900,
    });
    expect((await host.status(token)).body).toMatchObject({
      status: 'verified',
      token_expires_in: 1770,
    });
    expect((await host.signUp(verified.body.email_verification_proof)).body).toEqual({
      email: ANN,
      purpose: 'verify-email',
      verifiedAt: '2030-01-01T00:00:30.000Z',
    });
  });

  it('verifies an address beyond ASCII, and a code as it was pasted', async () => {
    const host = await startHost();
    const { token, otp } = await host.open('길동@example.com');
    const response = await host.verify(token, ` ${otp.slice(0, 3)}-${otp.slice(3)}\n`);
    expect(response.body.email).toBe('길동@example.com');
  });

  it('takes 6 statements for a new mailbox, and 10 for one with a history', async () => {
    const { statements, setUp } = recordStatements();
    const host = await startHost({ delivery: { mode: 'inline' } }, setUp);
    await host.open('bob@example.com', from(1));
    const counts = [];
    for (const email of [ANN, 'bob@example.com']) {
      statements.length = 0;
      await host.proof(email);
      counts.push(statements.length);
    }
    expect(counts).toEqual([6, 10]);
  });

  it('keeps SQL in an address as text', async () => {
    const host = await startHost();
    const email = "o'neil'--$1?@example.com";
    expect((await host.signUp(await host.proof(email))).body.email).toBe(email);
  });

  it('counts wrong guesses, then refuses even the right code', async () => {
    const host = await startHost();
    const { token, otp } = await host.open();
    for (const left of [4, 3, 2, 1, 0]) {
      expect((await host.verify(token, otherThan(otp))).body).toEqual({
        statusCode: 400,
        error: 'Bad Request',
        message: 'The code is not correct.',
        errorCode: 'otp_incorrect',
        details: { attempts_remaining: left },
      });
    }
    host.clock.advance(60);
    expect(outcome(await host.verify(token, otp))).toBe('410 attempts_exhausted');
    expect(outcome(await host.resend(token))).toBe('410 attempts_exhausted');
    expect((await host.status(token)).body.status).toBe('locked');
    expect(outcome(await host.cancel(token))).toBe('204');
  });

  it('charges no attempt for a malformed or expired code', async () => {
    const host = await startHost();
    const { token, otp } = await host.open();
    expect(outcome(await host.verify(token, otp.slice(1)))).toBe('400 otp_malformed');
    host.clock.advance(600);
    expect(outcome(await host.verify(token, otp))).toBe('410 otp_expired');
    expect((await host.status(token)).body).toMatchObject({
      attempts_remaining: 5,
      otp_expires_in: 0,
    });

    await host.resend(token);
    expect(outcome(await host.verify(token, await host.smtp.nextCode(ANN)))).toBe('200');
  });

  it('succeeds once, and keeps the proof from a late cancel', async () => {
    const host = await startHost();
    const { token, otp } = await host.open();
    const { body } = await host.verify(token, otp);
    const again = [
      await host.verify(token, otp),
      await host.resend(token),
      await host.cancel(token),
    ];
    expect(again.map(outcome)).toEqual(Array(3).fill('409 already_verified'));
    expect(outcome(await host.signUp(body.email_verification_proof))).toBe('201');
  });

  it('treats unknown, cancelled and expired tokens alike', async () => {
    const host = await startHost();
    const expired = await host.open();
    host.clock.advance(1800);
    const cancelled = await host.open();
    expect((await host.cancel(cancelled.token)).status).toBe(204);

    for (const { token, otp } of [
      expired,
      cancelled,
      { token: '', otp: '123456' },
      { token: "\0' OR 1=1", otp: '123456' },
    ]) {
      const answers = [
        await host.verify(token, otp),
        await host.resend(token),
        await host.status(token),
        await host.cancel(token),
      ];
      expect(answers.map(outcome)).toEqual(Array(4).fill('410 token_invalid'));
    }
  });

  it('knows only the configured purposes, and defaults to the first', async () => {
    const host = await startHost({ purposes: ['sign-up', 'change-email'] });
    expect(outcome(await host.request(ANN, {}, { purpose: 'verify-email' }))).toBe(
      '400 purpose_unknown',
    );
    for (const [given, purpose] of [
      [undefined, 'sign-up'],
      ['change-email', 'change-email'],
    ]) {
      const { token, otp } = await host.open(ANN, {}, { purpose: given });
      expect((await host.verify(token, otp)).body.purpose).toBe(purpose);
    }
  });
});

describe('resend', () => {
  it('keeps the token and the earlier code, honours the cooldown and refills no attempts', async () => {
    const host = await startHost({ otpLength: 12 });
    const { token, otp } = await host.open();
    await host.verify(token, otherThan(otp));

    host.clock.advance(59.5);
    const early = await host.resend(token, from(2));
    expect([outcome(early), early.headers.get('retry-after'), early.body.details]).toEqual([
      '429 cooldown',
      '1',
      { retry_after: 1 },
    ]);

    host.clock.advance(0.5);
    const resent = await host.resend(token);
    expect(resent.status).toBe(202);
    expect(resent.body).toMatchObject({
      attempts_remaining: 4,
      resends_remaining: 1,
      resend_in: 60,
      otp_expires_in: 600,
    });
    expect(resent.body).not.toHaveProperty(TOKEN);
    expect(await host.smtp.nextCode(ANN)).not.toBe(otp);
    expect(outcome(await host.verify(token, otp))).toBe('200');
  });

  it.each([
    ['is not kept', { keepEarlierCodes: false }, 60],
    ['has expired', {}, 600],
  ])('refuses an earlier code that %s', async (_, options, seconds) => {
    const host = await startHost({ otpLength: 12, ...options });
    const { token, otp } = await host.open();
    host.clock.advance(seconds);
    await host.resend(token);
    expect((await host.verify(token, otp)).body).toMatchObject({
      errorCode: 'otp_incorrect',
      details: { attempts_remaining: 4, superseded: true },
    });
    expect((await host.verify(token, otherThan(otp))).body.details).toEqual({
      attempts_remaining: 3,
    });
    expect(outcome(await host.verify(token, await host.smtp.nextCode(ANN)))).toBe('200');
  });

  it('runs out', async () => {
    const host = await startHost({ limits: { cooldownSeconds: 0 } });
    const token = await host.token();
    const answers = [await host.resend(token), await host.resend(token), await host.resend(token)];
    expect(answers.map(outcome)).toEqual(['202', '202', '409 resends_exhausted']);
  });

  it('keeps the token alive as long as its newest code', async () => {
    const host = await startHost();
    const { token } = await host.open();
    host.clock.advance(1799);
    expect((await host.resend(token)).body.token_expires_in).toBe(600);
    const otp = await host.smtp.nextCode(ANN);
    host.clock.advance(599.999);
    await host.service.purge();
    expect(outcome(await host.verify(token, otp))).toBe('200');
  });
});

describe('the service', () => {
  it('runs the flow in camelCase, with the user bound to it', async () => {
    const { service, smtp, clock } = await startHost();
    const { token, ...challenge } = await service.request({ email: ANN, userId: 42 });
    expect(challenge).toMatchObject({
      otpLength: 6,
      otpExpiresIn: 600,
      attemptsRemaining: 5,
      resendIn: 60,
    });
    expect(await service.verify({ token, otp: await smtp.nextCode(ANN) })).toEqual({
      email: ANN,
      purpose: 'verify-email',
      userId: '42',
      verifiedAt: new Date(clock()),
      proof: expect.any(String),
      proofExpiresIn: 900,
    });
  });

  it('checks its input and applies the limits as the routes do', async () => {
    const { service } = await startHost();
    const { token } = await service.request({ email: ANN });
    const refusals = [
      [() => service.request({ email: ANN }), 'cooldown', { retry_after: 60 }],
      [() => service.request({ email: 'ann' }), 'email_invalid', {}],
      [() => service.request(), 'request_invalid', { field: 'email' }],
      [
        () => service.request({ email: ANN, userId: 'a\0b' }),
        'request_invalid',
        { field: 'userId' },
      ],
      [() => service.request({ email: ANN, client: {} }), 'request_invalid', { field: 'client' }],
      [
        () => service.request({ email: ANN, notice: 'hello' }),
        'request_invalid',
        { field: 'notice' },
      ],
      [
        () => service.request({ email: ANN, context: '길'.repeat(341) }),
        'request_invalid',
        { field: 'context' },
      ],
      [() => service.request({ email: ANN, context: 1n }), 'request_invalid', { field: 'context' }],
      [() => service.verify({ token, otp: 123456 }), 'request_invalid', { field: 'otp' }],
      [() => service.status({ token: undefined }), 'request_invalid', { field: 'token' }],
      [() => service.cancel({ token: null }), 'request_invalid', { field: 'token' }],
      [() => service.resend(), 'request_invalid', { field: 'token' }],
      [() => service.consumeProof(), 'proof_invalid', {}],
    ];
    for (const [call, errorCode, details] of refusals) {
      await expect(call()).rejects.toMatchObject({ errorCode, details });
    }
  });
});
