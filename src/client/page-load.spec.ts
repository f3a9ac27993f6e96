import { isForeign, isWanted, planPageLoad } from './page-load';
import { phaseOf } from './progress';

const ANN = 'ann@example.com';
const NOW = 1_000_000;
const LINK = { reference: 'KXQM', code: '042917' };
const OTHER_LINK = { reference: 'BBBB', code: '042917' };
const CUT_LINK = { reference: 'KXQM' };

const awaiting = {
  email: ANN,
  typedEmail: 'Ann@Example.com',
  reference: 'KXQM',
  delivery: 'sent',
  wrongCodes: [],
  expiresAt: NOW + 1,
  endsAt: NOW + 1,
};
const unanswered = { ...awaiting, sentCode: '042917' };
const verified = { ...unanswered, proof: 'proof' };
const setAside = { ...awaiting, setAside: true };
const expired = { ...awaiting, expiresAt: NOW };
const ended = { ...awaiting, expiresAt: NOW, endsAt: NOW };
const pageOf = (email) => (email === undefined ? undefined : { email });
const forAnn = { ...awaiting, pageEmail: ANN };

it.each([
  ['awaiting code', awaiting],
  ['code unanswered', unanswered],
  ['verified', verified],
  ['set aside', setAside],
  ['set aside', { ...verified, setAside: true }],
])('derives the phase %s', (phase, progress) => {
  expect(phaseOf(progress)).toBe(phase);
});

// prettier-ignore
it.each([
  // The page has                   progress    link        its email  action              email  at once
  ['nothing',                       undefined,  undefined,  undefined, 'wait',             '',    false],
  ['a challenge',                   awaiting,   undefined,  undefined, 'refresh',          ANN,   true],
  ['an unanswered code',            unanswered, undefined,  undefined, 'refresh',          ANN,   true],
  ['a proof',                       verified,   undefined,  undefined, 'refresh or forget',ANN,   false],
  ['a challenge set aside',         setAside,   undefined,  undefined, 'wait',             ANN,   false],
  ['an expired code',               expired,    undefined,  undefined, 'refresh',          ANN,   false],
  ['a challenge past its end',      ended,      undefined,  undefined, 'refresh or forget','',    false],
  ['its own email',                 forAnn,     undefined,  ANN,       'refresh',          ANN,   true],
  ['not yet set its email',         forAnn,     undefined,  '',        'hide',             '',    false],
  ['never had an email',            awaiting,   undefined,  '',        'refresh',          ANN,   true],
  ["the link's challenge",          awaiting,   LINK,       undefined, 'follow link',      ANN,   true],
  ["the link's, set aside",         setAside,   LINK,       undefined, 'follow link',      ANN,   true],
  ["the link's, from another page", forAnn,     LINK,       '',        'follow link',      ANN,   true],
  ["the link's proof",              verified,   LINK,       undefined, 'follow link',      ANN,   false],
  ["a cut link's challenge",        setAside,   CUT_LINK,   undefined, 'follow link',      ANN,   true],
  ['an unreadable link',            awaiting,   {},         undefined, 'refresh',          ANN,   true],
  ['only an unreadable link',       undefined,  {},         undefined, 'wait',             '',    false],
  ['only a link',                   undefined,  OTHER_LINK, undefined, 'wait',             '',    false],
  ["another challenge's link",      awaiting,   OTHER_LINK, undefined, 'refresh',          ANN,   true],
])('plans the load of a page that has %s', (_name, progress, link, pageEmail, type, email, atOnce) => {
  const { showAtOnce = false, ...plan } = planPageLoad({ progress, link, page: pageOf(pageEmail), now: NOW });
  expect({ ...plan, showAtOnce }).toEqual({
    action: type === 'follow link' ? { type, link } : { type },
    email,
    showAtOnce: atOnce,
    lookUp: link === OTHER_LINK ? link.reference : undefined,
  });
});

it.each([
  ['a live challenge', awaiting, undefined, true],
  ['a proof whose code has expired', { ...verified, expiresAt: NOW }, undefined, true],
  ['one that is set aside', setAside, undefined, false],
  ['one whose code has expired', ended, undefined, false],
  ['one whose email has failed', { ...awaiting, delivery: 'failed' }, undefined, false],
  ["the link's, even if it is set aside", setAside, LINK, true],
  ["one that is not the link's", awaiting, OTHER_LINK, false],
])('says whether a page load wants %s', (_name, progress, link, expected) => {
  expect(isWanted(progress, link, NOW)).toBe(expected);
});

it.each([
  ['no email', awaiting, '', false],
  ['the same address in another spelling', awaiting, ' ANN@example.com.', false],
  [
    'the email that it had then',
    { ...forAnn, pageEmail: 'a@work.example' },
    'a@work.example',
    false,
  ],
  ['another person', forAnn, 'bob@example.com', true],
])('says whether progress is foreign to a page with %s', (_name, progress, pageEmail, expected) => {
  expect(isForeign(progress, pageOf(pageEmail))).toBe(expected);
});
