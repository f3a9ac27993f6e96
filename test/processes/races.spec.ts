import { ANN, from, otherThan, tally, TOKEN } from '../support/api';
import { databaseKind, scratchDatabase } from '../support/databases';
import { startProcess } from '../support/process-host';
import { signedInAs } from '../support/signed-in';
import { startSmtp } from '../support/smtp';
import { eventually, times } from '../support/waiting';

it.each([
  ['strangers', false, 10],
  // Its own quota of 5, and then the ordinary one.
  ['trusted', true, 15],
])(
  '100 calls at once pass no limit as %s, over two processes or one on SQLite',
  async (_, trusted, mails) => {
    const smtp = await startSmtp();
    const database = await scratchDatabase();
    const first = await startProcess({ smtp, database, trusted });
    const hosts = [
      first,
      databaseKind === 'sqlite' ? first : await startProcess({ smtp, database, trusted }),
    ];
    const race = (call) => times(100, (index) => call(hosts[index % 2], index));

    const guessed = await first.open('guessed@example.com');
    const guesses = await race((host) => host.verify(guessed.token, otherThan(guessed.otp)));
    expect(tally(guesses)).toEqual({ '400 otp_incorrect': 5, '410 attempts_exhausted': 95 });
    expect(new Set(guesses.map(({ body }) => body.details.attempts_remaining))).toEqual(
      new Set([4, 3, 2, 1, 0, undefined]),
    );

    const right = await first.open('right@example.com');
    const successes = await race((host) => host.verify(right.token, right.otp));
    expect(tally(successes)).toEqual({ 200: 1, '409 already_verified': 99 });

    const proof = successes.find(({ status }) => status === 200).body.email_verification_proof;
    expect(tally(await race((host) => host.signUp(proof)))).toEqual({
      201: 1,
      '400 proof_invalid': 99,
    });

    const repeated = await first.open('repeated@example.com');
    const key = { idempotency_key: 'a key of sixteen or more' };
    const repeats = await race((host) => host.verify(repeated.token, repeated.otp, {}, key));
    expect(tally(repeats)).toEqual({ 200: 100 });
    expect(
      tally(
        await race((host, index) => host.signUp(repeats[index].body.email_verification_proof)),
      )[201],
    ).toBe(1);

    const mixed = await first.open('mixed@example.com');
    const counts = tally(
      await race((host, index) =>
        host.verify(mixed.token, index % 5 === 4 ? mixed.otp : otherThan(mixed.otp)),
      ),
    );
    expect(
      counts[200]
        ? counts[200] === 1 && (counts['400 otp_incorrect'] ?? 0) < 5
        : counts['400 otp_incorrect'] === 5,
    ).toBe(true);

    const resent = await first.token('resent@example.com');
    await Promise.all([...new Set(hosts)].map((host) => host.advance(60)));
    expect(tally(await race((host, index) => host.resend(resent, from(index))))).toEqual({
      202: 1,
      '429 cooldown': 99,
    });

    expect(tally(await race((host, index) => host.request(ANN, from(index))))).toEqual({
      202: mails,
      '429 send_limit': 100 - mails,
    });
    await eventually(() =>
      expect(smtp.recipients.filter((address) => address === ANN)).toHaveLength(mails),
    );
  },
);

it('passes no limit through several tokens, over two processes or one on SQLite', async () => {
  const config = { smtp: await startSmtp(), database: await scratchDatabase(), signedIn: true };
  const first = await startProcess(config);
  const hosts = [first, databaseKind === 'sqlite' ? first : await startProcess(config)];

  /** Opens a challenge, has 10 devices resume it at once, and races 60 codes through all their tokens. */
  async function race(email, codeOf) {
    const { token, otp } = await first.open(email, signedInAs('ann'));
    const resumed = await times(10, (index) =>
      hosts[index % 2].request(email, signedInAs('ann', from(index))),
    );
    expect(resumed.map(({ body }) => body.resumed)).toEqual(Array(10).fill(true));
    const tokens = [token, ...resumed.map(({ body }) => body[TOKEN])];
    return tally(
      await times(60, (index) =>
        hosts[index % 2].verify(tokens[index % 3 ? index % 11 : 0], codeOf(otp, index)),
      ),
    );
  }

  expect(await race('wrong@example.com', otherThan)).toEqual({
    '400 otp_incorrect': 5,
    '410 attempts_exhausted': 55,
  });
  expect(await race('right@example.com', (otp) => otp)).toEqual({
    200: 1,
    '409 already_verified': 59,
  });
  const mixed = await race(ANN, (otp, index) => (index % 5 === 4 ? otp : otherThan(otp)));
  const wrongGuesses = mixed['400 otp_incorrect'] ?? 0;
  expect(mixed[200] ?? 0).toBe(wrongGuesses < 5 ? 1 : 0);
  expect(wrongGuesses).toBeLessThanOrEqual(5);
  expect(config.smtp.recipients).toHaveLength(3);

  for (let pair = 0; pair < 30; pair++) {
    const tabs = await times(2, (index) =>
      hosts[index].request(`pair${pair}@example.com`, signedInAs('bob')),
    );
    expect(tabs.map(({ body }) => String(body.resumed)).sort()).toEqual(['false', 'true']);
  }
});
