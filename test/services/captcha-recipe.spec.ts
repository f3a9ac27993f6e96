import { createChallenge, solveChallenge } from 'altcha-lib';
import { deriveKey } from 'altcha-lib/algorithms/pbkdf2';
import { VerificationPurpose } from '../../src';
import { ANN, outcome, tally } from '../support/api';
import { startRecipes } from '../support/samples';
import { times } from '../support/waiting';

const REFUSED = '403 captcha_failed';
const env = { ALTCHA_SECRET: 'a secret of these tests' };

async function answerTo(challenge, changes) {
  const solution = await solveChallenge({ challenge, deriveKey });
  return btoa(JSON.stringify({ challenge, solution: { ...solution, ...changes } }));
}
const solve = async (host, changes) =>
  answerTo((await host.send('/captcha', { method: 'GET' })).body, changes);

it.each([{}, { ALTCHA_SECRET: '' }])('does not start with %j', async (unset) => {
  await expect(startRecipes(['Captcha'], {}, { env: unset })).rejects.toThrow('Set ALTCHA_SECRET');
});

it('takes only a right answer to its own captcha, and only once', async () => {
  const host = await startRecipes(['Captcha'], {}, { env });
  const homeMade = await createChallenge({
    deriveKey,
    hmacSignatureSecret: 'another secret',
    algorithm: 'PBKDF2/SHA-256',
    cost: 1,
    counter: 1,
  });
  const wrong = [
    undefined,
    {},
    'text',
    await solve(host, { counter: 1 }),
    await answerTo(homeMade),
  ];
  for (const altcha of wrong) {
    expect(outcome(await host.request(ANN, {}, { altcha, userId: 'ann' }))).toBe(REFUSED);
  }
  const altcha = await solve(host);
  const responses = await times(5, (index) => host.request(`${index}@example.com`, {}, { altcha }));
  expect(tally(responses)).toEqual({ 202: 1, [REFUSED]: 4 });
});

it('limits how many captchas one client gets', async () => {
  const host = await startRecipes(['Captcha'], { throttle: { check: { limit: 1 } } }, { env });
  const responses = await times(2, () => host.send('/captcha', { method: 'GET' }));
  expect(tally(responses)).toEqual({ 200: 1, '429 rate_limited': 1 });
});

it('works with purpose classes and the other checks, and exempts only a purpose for signed-in users', async () => {
  @VerificationPurpose('change-email')
  class ChangeEmail {
    currentUserId = (request) => request.headers['x-user'];
  }
  @VerificationPurpose('reset-password')
  class ResetPassword {
    beforeRequest = () => ({ userId: 'found by address' });
  }
  const host = await startRecipes(
    ['Captcha', 'Disposable domains', 'Several tenants', 'Several checks in one hook'],
    {},
    { env, providers: [ChangeEmail, ResetPassword] },
  );
  const shop = { 'x-forwarded-host': 'shop.example' };
  const signedIn = { ...shop, 'x-user': 'ann' };
  expect(
    [
      await host.request('a@gmail.com', signedIn),
      await host.request('b@gmail.com', signedIn, { purpose: 'reset-password' }),
      await host.request('c@gmail.com', shop, { purpose: 'change-email' }),
      await host.request('d@gmail.com', signedIn, { purpose: 'change-email' }),
      await host.request('e@mailinator.com', shop, { altcha: await solve(host) }),
      await host.request('f@gmail.com', {}, { altcha: await solve(host) }),
      await host.request('g@duck.com', shop, { altcha: await solve(host) }),
    ].map(outcome),
  ).toEqual([
    REFUSED,
    REFUSED,
    '401 sign_in_required',
    '202',
    '400 email_disposable',
    '404',
    '202',
  ]);
  expect((await host.smtp.nextMail('g@duck.com')).subject).toContain('Corner Shop');
});
