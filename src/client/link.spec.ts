import { browser } from './browser-globals';
import { forgetLink, hideLink, readLink } from './link';

jest.mock('./browser-globals', () => ({ browser: {} }));

const PAGE = 'https://app.example/verify';
const WHOLE = { reference: 'KXQM', code: '042917' };

function open(rest) {
  browser.location = { href: PAGE + rest };
  browser.history = {
    state: { router: 1 },
    replaceState(state, _unused, href) {
      this.state = state;
      browser.location.href = href;
    },
  };
}

// prettier-ignore
it.each([
  // The end of the URL                                 is read as             and leaves
  ['#email-verification=KXQM.042917',                   WHOLE,                 ''],
  ['#email-verification%3DKXQM.042917',                 WHOLE,                 ''],
  ['#email-verification=KXQM.042917?utm_source=mail',   WHOLE,                 ''],
  ['#email-verification=KXQM.042917&utm_source=mail',   WHOLE,                 '#utm_source=mail'],
  ['#email-verification=KXQM.042917.',                  WHOLE,                 ''],
  ['#email-verification=KXQM.042917)',                  WHOLE,                 ''],
  ['?from=email%23email-verification=KXQM.042917',      WHOLE,                 '?from=email'],
  ['?from=email%23email-verification%3dKXQM.042917',    WHOLE,                 '?from=email'],
  ['#/verify?email-verification=KXQM.042917',           WHOLE,                 '#/verify'],
  ['#/verify?a=1&email-verification=KXQM.042917&b=2',   WHOLE,                 '#/verify?a=1&b=2'],
  ['#email-verification=KXQM.0429',                     { reference: 'KXQM' }, ''],
  ['#email-verification=KXQM.042917x',                  { reference: 'KXQM' }, ''],
  ['#email-verification=KXQM.0123456789012345678',      { reference: 'KXQM' }, ''],
  ['#email-verification=Call-us.042917',                {},                    ''],
  ['#email-verification=%E0%A4%A',                      {},                    ''],
  ['#email-verification=',                              {},                    ''],
  ['#pricing',                                          undefined,             '#pricing'],
  ['?email-verification=KXQM.042917',                   undefined,             '?email-verification=KXQM.042917'],
])('reads %s', (rest, link, left) => {
  open(rest);
  expect([readLink(), browser.location.href]).toEqual([link, PAGE + rest]);
  hideLink();
  expect([readLink(), browser.location.href]).toEqual([link, PAGE + left]);
  forgetLink();
  expect([readLink(), browser.history.state]).toEqual([undefined, { router: 1 }]);
});
