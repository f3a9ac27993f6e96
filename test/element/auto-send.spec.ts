import { AutoSend } from '../../browser/src/element/auto-send';
import { EmailVerificationClientError } from '../../src/client';

const NOW = 1_000_000;
const PAGE = { autoSend: true, purpose: 'sign-up', email: 'ann@example.com', token: '' };
const STATE = { step: 'address', busy: false, email: '' };
const EXPIRED = { step: 'code', expiresAt: NOW };

const sends = (autoSend, page, state) =>
  autoSend.takeTurn({ ...PAGE, ...page }, { ...STATE, ...state }, NOW);

it.each([
  ['a first visit', {}, {}, [true, false]],
  ['an expired code', {}, EXPIRED, [true, false]],
  ['a live code', {}, { step: 'code', expiresAt: NOW + 1 }, [false, false]],
  ['a proof', {}, { step: 'done', expiresAt: NOW }, [false, false]],
  ['a token, even a bad one', { token: 'bad' }, {}, [false, false]],
  ['a verification on another device', {}, { verifiedElsewhere: true }, [false, false]],
  ['no auto-send', { autoSend: false }, {}, [false, true]],
  ['no address yet', { email: '' }, {}, [false, true]],
  ['a busy flow', {}, { busy: true }, [false, true]],
  ['another address', { email: 'bob@example.com' }, {}, [true, true]],
  ['another purpose', { purpose: 'invite' }, {}, [true, true]],
])('decides on %s, and then on a plain page', (_, page, state, decisions) => {
  const autoSend = new AutoSend();
  expect([sends(autoSend, page, state), sends(autoSend)]).toEqual(decisions);
});

it.each([{}, EXPIRED])('never sends on a page that a link has opened, case %#', (state) => {
  const autoSend = new AutoSend();
  autoSend.noteLink();
  expect(sends(autoSend, {}, state)).toBe(false);
});

describe('after a refusal', () => {
  beforeEach(() => jest.useFakeTimers({ now: NOW }));
  afterEach(() => jest.useRealTimers());

  it.each([
    ['cooldown', {}, true],
    ['cooldown', { error: undefined }, false],
    ['send_limit', {}, false],
  ])('gives the turn back after %s, then %j: %s', async (errorCode, changes, isDue) => {
    const autoSend = new AutoSend();
    sends(autoSend);
    const error = new EmailVerificationClientError('', errorCode);
    const flow = { state: { ...STATE, error, resendAt: NOW + 40_000 } };
    const waited = autoSend.waitOutCooldown(flow);
    await jest.advanceTimersByTimeAsync(39_999);
    expect(sends(autoSend)).toBe(false);
    flow.state = { ...flow.state, ...changes };
    await jest.advanceTimersByTimeAsync(1);
    expect([await waited, sends(autoSend)]).toEqual([isDue, isDue]);
  });
});
