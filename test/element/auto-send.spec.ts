import { decideAutoSend } from '../../browser/src/element/auto-send';

const NOW = 1_000_000;
const PAGE = { autoSend: true, email: 'ann@example.com', isFromLink: false, hadTurn: false };
const STATE = { step: 'address', busy: false, email: '' };
const EXPIRED = { step: 'code', expiresAt: NOW };

it.each([
  ['a first visit', {}, {}, 'send'],
  ['an expired code', {}, EXPIRED, 'send'],
  ['a live code', {}, { step: 'code', expiresAt: NOW + 1 }, 'skip'],
  ['a proof', {}, { step: 'done', expiresAt: NOW }, 'skip'],
  ['a page opened from a link', { isFromLink: true }, {}, 'skip'],
  ['a link to an expired code', { isFromLink: true }, EXPIRED, 'skip'],
  ['a token, even a bad one', { hasToken: true }, {}, 'skip'],
  ['a verification on another device', {}, { verifiedElsewhere: true }, 'skip'],
  ['a second turn', { hadTurn: true }, {}, 'skip'],
  ['no auto-send', { autoSend: false }, {}, 'wait'],
  ['no address yet', { email: '' }, {}, 'wait'],
  ['a busy flow', {}, { busy: true }, 'wait'],
])('decides on %s', (_, page, state, decision) => {
  expect(decideAutoSend({ ...PAGE, ...page }, { ...STATE, ...state }, NOW)).toBe(decision);
});
