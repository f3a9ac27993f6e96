import { aChallenge, EMAIL, MINUTE, NOW, POLICY, resent, SECOND } from '../../test/support/rules';
import { viewChallenge } from './challenge-view';

const view = (challenge, elapsed = 0) => viewChallenge(challenge, NOW + elapsed, POLICY);

it('shows these fields and no digest', () => {
  expect(view(aChallenge({ reference: 'KXQM' }), 10 * SECOND)).toEqual({
    status: 'pending',
    delivery: 'pending',
    email: EMAIL,
    reference: 'KXQM',
    otpLength: 6,
    otpExpiresIn: 590,
    tokenExpiresIn: 1790,
    attemptsRemaining: 5,
    resendsRemaining: 2,
    resendIn: 50,
  });
});

it('counts down from the newest email', () => {
  const challenge = resent(aChallenge(), '222222', NOW + 2 * MINUTE);
  expect(view(challenge, 2 * MINUTE)).toMatchObject({ otpExpiresIn: 600, resendIn: 60 });
});

it('stops counting at zero', () => {
  expect(view(aChallenge(), 11 * MINUTE)).toMatchObject({ otpExpiresIn: 0, resendIn: 0 });
});

it('shows no code and no cooldown for an email that failed and was refunded', () => {
  const failed = aChallenge({}, { codeDigest: null, refunded: true });
  expect(view(failed)).toMatchObject({ otpExpiresIn: 0, resendIn: 0 });
});

it.each([
  ['verified', 'pending', 'sent'],
  ['verified', 'failed', 'failed'],
  ['locked', 'pending', 'pending'],
])('shows a %s challenge whose delivery is %s as %s', (status, delivery, shown) => {
  expect(view(aChallenge({ status, delivery })).delivery).toBe(shown);
});
