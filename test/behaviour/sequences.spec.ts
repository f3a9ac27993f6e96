import fc from 'fast-check';
import { PermanentMailError } from '../../src';
import { otherThan } from '../support/api';
import { startHost } from '../support/host';

const small = fc.nat(3);
const step = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      act: fc.constantFrom('request', 'resend'),
      pick: small,
      client: small,
      fails: fc.nat(5).map((n) => n === 0),
    }),
  },
  {
    weight: 5,
    arbitrary: fc.record({
      act: fc.constantFrom('wrong', 'wrong', 'wrong', 'right', 'foreign', 'spend', 'cancel'),
      pick: small,
      mail: small,
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      act: fc.constant('wait'),
      seconds: fc.constantFrom(1, 59, 60, 60, 540, 600, 1800, 3600),
    }),
  },
);
const LIMITS = { perClient: { hour: 3 }, perMailbox: { hour: 5 } };
const attempt = (promise) => promise.catch((error) => ({ errorCode: error.errorCode ?? error }));

/** A second, plain account of the promises, which says what each call must answer. */
class Model {
  challenges = [];
  sends = [];

  constructor(host, email, post) {
    Object.assign(this, { service: host.service, clock: host.clock, email, post });
  }

  endedBecause(challenge) {
    if (challenge.cancelled || this.clock() >= challenge.endsAt) return 'token_invalid';
    if (challenge.proof) return 'already_verified';
    return challenge.wrong === 3 ? 'attempts_exhausted' : undefined;
  }

  limitFor(challenge, client) {
    const within = (seconds) =>
      this.sends.filter(({ at, owner }) => !owner.proof && this.clock() < at + seconds * 1000);
    const byClient = (seconds) => within(seconds).filter((send) => send.client === client);
    if (within(3600).length >= 5 || byClient(3600).length >= 3 || byClient(86_400).length >= 10) {
      return 'send_limit';
    }
    return within(60).some((send) => send.client === client || send.owner === challenge)
      ? 'cooldown'
      : undefined;
  }

  async mail(challenge, { client, fails }, refusal, call) {
    this.post.fails = fails;
    const expected =
      refusal ?? this.limitFor(challenge, client) ?? (fails ? 'email_undeliverable' : undefined);
    const answer = await attempt(call({ client: String(client) }));
    expect(answer.errorCode).toBe(expected);
    if (!expected || expected === 'email_undeliverable') {
      challenge.mails++;
      challenge.endsAt = Math.max(challenge.endsAt, this.clock() + 600_000);
    }
    if (expected) return undefined;
    challenge.codes.push({ otp: this.post.lastCode, endsAt: this.clock() + 600_000 });
    this.sends.push({ at: this.clock(), client, owner: challenge });
    return answer;
  }

  async guess(challenge, otp) {
    const live = challenge.codes
      .filter(({ endsAt }) => this.clock() < endsAt)
      .map((code) => code.otp);
    const verdict =
      live.length === 0 ? 'otp_expired' : live.includes(otp) ? undefined : 'otp_incorrect';
    const answer = await attempt(this.service.verify({ token: challenge.token, otp }));
    expect(answer.errorCode).toBe(this.endedBecause(challenge) ?? verdict);
    if (answer.errorCode === 'otp_incorrect') challenge.wrong++;
    if (answer.proof) {
      Object.assign(challenge, { proof: answer.proof, proofEndsAt: this.clock() + 900_000 });
    }
  }

  async apply(action) {
    const { service, challenges } = this;
    if (action.act === 'wait') return void this.clock.advance(action.seconds);
    if (action.act === 'request' || challenges.length === 0) {
      const fresh = { codes: [], mails: 0, wrong: 0, endsAt: this.clock() + 1_800_000 };
      const issued = await this.mail(fresh, { client: 0, ...action }, undefined, (input) =>
        service.request({ email: this.email, ...input }),
      );
      if (issued) challenges.unshift(Object.assign(fresh, { token: issued.token }));
      return;
    }

    const challenge = challenges[action.pick % challenges.length];
    const { token, codes, proof } = challenge;
    const ended = this.endedBecause(challenge);
    if (action.act === 'resend') {
      await this.mail(
        challenge,
        action,
        ended ?? (challenge.mails === 3 ? 'resends_exhausted' : undefined),
        (input) => service.resend({ token, ...input }),
      );
    } else if (action.act === 'cancel') {
      const answer = await attempt(service.cancel({ token }));
      expect(answer?.errorCode).toBe(ended === 'attempts_exhausted' ? undefined : ended);
      challenge.cancelled ||= !answer;
    } else if (action.act === 'spend') {
      const answer = await attempt(service.consumeProof({ proof, purpose: 'verify-email' }));
      expect(answer.errorCode).toBe(
        proof && !challenge.spent && this.clock() < challenge.proofEndsAt
          ? undefined
          : 'proof_invalid',
      );
      challenge.spent ||= !answer.errorCode;
    } else {
      const own = codes[action.mail % codes.length].otp;
      await this.guess(
        challenge,
        { right: own, wrong: otherThan(own), foreign: challenges.at(-1).codes[0].otp }[action.act],
      );
    }
  }
}

it('answers random sequences of calls and clock moves as the model does', async () => {
  const post = {};
  const send = async ({ otp }) => {
    if (post.fails) throw new PermanentMailError('No such user.');
    post.lastCode = otp;
  };
  const host = await startHost({
    maxAttempts: 3,
    limits: { ...LIMITS, escalateAfter: false },
    delivery: { mode: 'inline' },
    mail: { send },
  });
  let runs = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 50 }), async (actions) => {
      const model = new Model(host, `user${runs++}@example.com`, post);
      for (const action of actions) await model.apply(action);
    }),
    { seed: 20_300_101, numRuns: 40 },
  );
  expect(new Set(host.events.map(({ type }) => type)).size).toBe(9);
});
