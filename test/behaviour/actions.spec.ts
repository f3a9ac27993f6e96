import { ANN, outcome, tally } from '../support/api';
import { PayoutController, payoutPurpose } from '../support/action';
import { scratchDatabase } from '../support/databases';
import { startHost } from '../support/host';
import { lookUpLink, signedInAs } from '../support/signed-in';
import { refuseRecipients } from '../support/smtp';
import { eventually, times } from '../support/waiting';

const AS_ANN = signedInAs('ann');
const RENT = { amount: 700, payee: 'Landlord' };
const THEFT = { amount: 9000, payee: 'Thief' };

const start = (options, members, setUp) =>
  startHost(options, {
    providers: [payoutPurpose(members)],
    controllers: [PayoutController],
    ...setUp,
  });
const lastingDatabase = async () => ({ database: await scratchDatabase({ persistent: true }) });
const ask = ({ service }, context = RENT) =>
  service.request({ purpose: 'payout', userId: 'ann', email: ANN, context });
const pay = (host, proof, headers = AS_ANN, body) =>
  host.post('/payouts', { email_verification_proof: proof, ...body }, headers);

async function open(host, context) {
  const { token, reference } = await ask(host, context);
  const mail = await host.smtp.nextMail(ANN);
  return { token, reference, mail, otp: mail.otp };
}

async function prove(host, { token, otp }, fields) {
  const response = await host.verify(token, otp, {}, fields);
  expect(outcome(response)).toBe('200');
  return response.body.email_verification_proof;
}

describe('an action', () => {
  it('gives its handler the details that the email showed, once, whatever is sent later', async () => {
    const host = await start();
    const opened = await open(host);
    const { subject, text } = opened.mail;
    expect(text).toMatch(
      /approves the action[^]*Send 700 EUR to Landlord[^]*do not enter the code/,
    );
    expect(text).not.toContain('email address');
    expect(subject).toBe(`Your approval code (Reference: ${opened.reference})`);

    const changed = { ...THEFT, context: THEFT };
    const proof = await prove(host, opened, changed);
    const responses = await times(5, () => pay(host, proof, AS_ANN, changed));
    expect(tally(responses)).toEqual({ 201: 1, '400 proof_invalid': 4 });
    expect(responses.find(({ status }) => status === 201).body).toEqual({ userId: 'ann', ...RENT });
  });

  it('cannot be opened or found through /request', async () => {
    const host = await start();
    const { reference } = await open(host);
    const purpose = { purpose: 'payout' };
    const responses = [
      await host.request('thief@example.com', AS_ANN, purpose),
      await host.request(ANN, {}, purpose),
      await lookUpLink(host, reference, AS_ANN, purpose),
    ];
    expect(tally(responses)).toEqual({ '400 purpose_unknown': 3 });
    expect(host.smtp.recipients).toEqual([ANN]);
  });

  it("takes neither another action's code nor another user's session", async () => {
    const host = await start({ otpLength: 12 });
    const rent = await open(host);
    host.clock.advance(60);
    const theft = await open(host, THEFT);
    expect(outcome(await host.verify(theft.token, rent.otp))).toBe('400 otp_incorrect');
    expect(outcome(await host.verify(rent.token, theft.otp))).toBe('400 otp_incorrect');

    const proof = await prove(host, rent);
    expect(outcome(await pay(host, proof, signedInAs('bob')))).toBe('400 proof_invalid');
    expect(outcome(await pay(host, proof, {}))).toBe('400 proof_invalid');
    expect((await pay(host, proof)).body).toMatchObject(RENT);
  });

  it('keeps its proof spent when the handler fails', async () => {
    const host = await start();
    const proof = await prove(host, await open(host));
    expect(outcome(await pay(host, proof, AS_ANN, { fails: true }))).toBe('500');
    expect(outcome(await pay(host, proof))).toBe('400 proof_invalid');
  });

  it('is described again in a resend', async () => {
    const host = await start();
    const { token } = await open(host);
    host.clock.advance(60);
    await host.resend(token);
    expect((await host.smtp.nextMail(ANN)).text).toContain('Send 700 EUR to Landlord');
  });

  describe('that another process retries', () => {
    async function takeOver(providers) {
      const first = await start({}, {}, await lastingDatabase());
      const accept = refuseRecipients(first.smtp, 451);
      const { token } = await ask(first);
      await eventually(() => expect(first.logged('warn', /will be repeated/)).toHaveLength(1));
      await first.close();
      accept();
      const { database, smtp, clock } = first;
      const second = await startHost({}, { database, smtp, clock, providers });
      clock.advance(30);
      await second.poll();
      return { second, token };
    }

    it('has the same text', async () => {
      const { second } = await takeOver([payoutPurpose()]);
      expect((await second.smtp.nextMail(ANN)).text).toContain('Send 700 EUR to Landlord');
    });

    it('fails if that process lacks the class, and sends no code under other words', async () => {
      const { second, token } = await takeOver([]);
      await second.deliveryBecomes(token, 'failed');
      expect(second.logged('error')).toEqual([expect.stringContaining('has no class')]);
      expect(second.smtp.offered).toEqual([]);
    });
  });

  it('is not approved by a proof from before its purpose became one', async () => {
    const before = await start({}, { describeAction: undefined }, await lastingDatabase());
    const proof = await before.proof(ANN, AS_ANN, { purpose: 'payout' });
    const after = await start({}, {}, { database: before.database });
    expect(outcome(await pay(after, proof))).toBe('400 proof_invalid');
    expect(outcome(await pay(before, proof))).toBe('201');
  });
});
