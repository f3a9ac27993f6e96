import { AutoSend } from '../../browser/src/element/auto-send';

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
