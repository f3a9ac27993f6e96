import {
  aChallenge,
  CODE,
  errorCodeOf,
  HOUR,
  NOW,
  POLICY,
  TOKEN,
  WRONG_CODE,
} from '../../test/support/rules';
import { beat, completeHook, reopen } from './hook';
import { checkCode } from './verification';

const submit = (challenge, otp, idempotencyKey) =>
  checkCode(challenge, { token: TOKEN, otp, idempotencyKey }, true, NOW, POLICY);
/** A challenge that has had the right code, and whose hook has not completed. */
const running = (key) => submit(aChallenge({ reference: 'KXQM' }), CODE, key).challenge;

describe('beat', () => {
  it.each([
    ['raises the count of a live run', 3, undefined, 4],
    ['takes over a run that has not beaten since it was seen', 3, 3, 4],
    ['takes over a run that never beat', 0, 0, 1],
  ])('%s', (_, hookBeats, seen, next) => {
    expect(beat({ id: 'an id', hookBeats }, seen)).toEqual({ id: 'an id', hookBeats: next });
  });

  it.each([
    ['a run that has beaten since it was seen', 1, 0],
    ['a hook that has ended', null, undefined],
  ])('leaves alone %s', (_, hookBeats, seen) => {
    expect(beat({ hookBeats }, seen)).toBeUndefined();
  });
});

describe('completeHook', () => {
  it('ends the hook, and keeps what else has changed during the run', () => {
    const verified = running('a key');
    const stored = { ...verified, hookBeats: 3, attemptsRemaining: 2, purgeAt: NOW + HOUR };
    expect(completeHook(stored, verified)).toEqual({ ...stored, hookBeats: null });
  });

  it('stores the proof of the run that succeeds first', () => {
    const second = { ...running('a key'), purgeAt: NOW + HOUR };
    expect(completeHook(running(), second)).toEqual({ ...second, hookBeats: null });
  });

  it('verifies again a challenge that a failed run has reopened', () => {
    const verified = running('a key');
    expect(completeHook(reopen(verified), verified)).toEqual({ ...verified, hookBeats: null });
  });

  it('lets a later run succeed only with the stored proof, and changes nothing', () => {
    const first = running('a key');
    const used = { ...completeHook(first, first), proofUsed: true };
    expect(completeHook(used, running('a key'))).toBe(used);
    expect(errorCodeOf(() => completeHook(used, running()))).toBe('already_verified');
  });
});

describe('reopen', () => {
  it('leaves no trace of the verification', () => {
    expect(reopen(running('a key'))).toEqual(aChallenge({ reference: 'KXQM' }));
  });

  it('leaves a verification alone once another run has succeeded', () => {
    const completed = completeHook(running(), running());
    expect(reopen(completed)).toBe(completed);
  });

  it.each([
    [4, 'pending', undefined],
    [5, 'locked', 'attempts_exhausted'],
  ])('allows no sixth guess: after %i wrong replays it is %s', (replays, status, error) => {
    let challenge = running('a key');
    for (let made = 0; made < replays; made++) {
      ({ challenge } = submit(challenge, WRONG_CODE, 'a key'));
    }
    const reopened = reopen(challenge);
    expect(reopened).toMatchObject({ status, attemptsRemaining: 5 - replays });
    expect(errorCodeOf(() => submit(reopened, CODE))).toBe(error);
  });
});
