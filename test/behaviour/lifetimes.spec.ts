import { ANN, outcome, TOKEN } from '../support/api';
import { startHost } from '../support/host';
import { sendFromHandler, signedInAs, signedInPurpose } from '../support/signed-in';
import { storedChallenges } from '../support/stored';
import { eventually } from '../support/waiting';

const HOUR = 3600;
const DAY = 24 * HOUR;
const BOB = 'bob@example.com';

const start = (options, setUp) =>
  startHost(
    {
      purposes: ['verify-email', 'sign-in'],
      perPurpose: { 'verify-email': { otpTtlSeconds: DAY, proofTtlSeconds: 2 * HOUR } },
      ...options,
    },
    setUp,
  );

describe('a purpose with 24 hours beside one with 10 minutes', () => {
  it('tells each its own lifetime, in the response and in the email', async () => {
    const host = await start();
    expect((await host.request()).body).toMatchObject({
      otp_expires_in: DAY,
      token_expires_in: DAY,
    });
    expect((await host.smtp.nextMail(ANN)).text).toContain('24 hours');

    const short = await host.service.request({ email: BOB, purpose: 'sign-in' });
    expect(short).toMatchObject({ otpExpiresIn: 600, tokenExpiresIn: 1800 });
    expect((await host.smtp.nextMail(BOB)).text).toContain('10 minutes');
  });

  it('can be finished 23 hours later, when the other has been purged', async () => {
    const host = await start({ delivery: { mode: 'inline' } });
    const { token, otp } = await host.open();
    await host.service.request({ email: BOB, purpose: 'sign-in' });
    host.clock.advance(23 * HOUR);
    await host.service.purge();
    expect(await storedChallenges(host)).toHaveLength(1);

    const verify = () => host.service.verify({ token, otp, idempotencyKey: 'a key for this test' });
    const { proof, proofExpiresIn } = await verify();
    expect(proofExpiresIn).toBe(2 * HOUR);

    // The token has expired by now, but the proof and its replay go by the proof's lifetime.
    host.clock.advance(2 * HOUR - 1);
    await host.service.purge();
    expect(await verify()).toMatchObject({ proof, proofExpiresIn: 1 });
    expect(outcome(await host.post('/sign-up', { email_verification_proof: proof }))).toBe('201');
    host.clock.advance(1);
    await host.service.purge();
    expect(await storedChallenges(host)).toHaveLength(0);
  });

  it('ends after 24 hours', async () => {
    const host = await start();
    const { token, otp } = await host.open();
    host.clock.advance(DAY);
    expect(outcome(await host.verify(token, otp))).toBe('410 token_invalid');
  });

  it("repeats a failed onVerified for as long as the purpose's code lives", async () => {
    const host = await start({ onVerified: jest.fn().mockRejectedValueOnce(new Error('down')) });
    const { token, otp } = await host.open();
    expect((await host.verify(token, otp)).status).toBe(500);
    host.clock.advance(23 * HOUR);
    expect(outcome(await host.verify(token, otp))).toBe('200');
  });

  it('gives the cookie and a resent code 24 hours too', async () => {
    const host = await start({ tokenTransport: 'cookie', delivery: { mode: 'inline' } });
    const [cookie, maxAge] = (await host.request()).headers.get('set-cookie').split('; ');
    expect(maxAge).toBe(`Max-Age=${DAY}`);
    await host.smtp.nextCode(ANN);

    host.clock.advance(23 * HOUR);
    const resent = await host.send('/email-verification/resend', { headers: { cookie } });
    expect(resent.headers.get('set-cookie')).toContain(`${cookie}; Max-Age=${DAY}`);
    host.clock.advance(23 * HOUR);
    const otp = await host.smtp.nextCode(ANN);
    expect(outcome(await host.verify(undefined, otp, { cookie }))).toBe('200');
  });

  it('is resumed 23 hours later, with no second email', async () => {
    const host = await start({}, { providers: [signedInPurpose()] });
    const { otp } = await sendFromHandler(host);
    host.clock.advance(23 * HOUR);
    const { body } = await host.request(ANN, signedInAs('ann'));
    expect(body).toMatchObject({ resumed: true, otp_expires_in: HOUR });
    expect(outcome(await host.verify(body[TOKEN], otp))).toBe('200');
    expect(host.smtp.recipients).toEqual([ANN]);
  });

  it('lengthens the codes of both while eight long-lived ones may be alive, even past a day', async () => {
    const host = await start({
      delivery: { mode: 'inline' },
      limits: { cooldownSeconds: 0, perClient: { hour: 8 } },
    });
    const lengthOfNext = async () => {
      await host.service.purge();
      return (await host.service.request({ email: ANN, purpose: 'sign-in' })).otpLength;
    };
    for (let count = 0; count < 8; count++) await host.token();
    host.clock.advance(DAY + 1199);
    expect(await lengthOfNext()).toBe(9);
    host.clock.advance(1);
    expect(await lengthOfNext()).toBe(6);
  });
});

describe("an email's retries", () => {
  it.each([
    ['general', DAY, 600],
    ["purpose's", 120, 120],
  ])('end after the %s lifetime, if that is the shorter', async (_, otpTtlSeconds, seconds) => {
    const send = jest.fn().mockRejectedValue(new Error('connect ECONNREFUSED'));
    const host = await start({ perPurpose: { 'verify-email': { otpTtlSeconds } }, mail: { send } });
    const triesFail = (count) =>
      eventually(() => expect(host.logged('warn', /will be repeated/)).toHaveLength(count));
    const token = await host.token();
    await triesFail(1);

    host.clock.advance(seconds - 1);
    await host.poll();
    await triesFail(2);
    host.clock.advance(1);
    await host.poll();
    await host.deliveryBecomes(token, 'failed');
    expect(send).toHaveBeenCalledTimes(2);
  });
});
