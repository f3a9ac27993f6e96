import { mergeDecisions } from './decision';

const DATE = new Date(0);

it.each([
  [undefined, undefined, {}],
  [{ locale: 'de', trusted: true }, undefined, { locale: 'de', trusted: true }],
  [
    { locale: 'de', trusted: true },
    { locale: 'fr', trusted: false },
    { locale: 'fr', trusted: false },
  ],
  [{ userId: 1 }, { userId: undefined }, { userId: 1 }],
  [{ skipMail: true }, { skipMail: false }, { skipMail: true }],
  [{ notice: 'no-account' }, { notice: null }, { notice: 'no-account' }],
  [{ notice: 'no-account' }, { notice: 'account-exists' }, { notice: 'account-exists' }],
  [
    { context: { a: 1, b: 1, c: 1 } },
    { context: { b: 2, c: undefined } },
    { context: { a: 1, b: 2, c: 1 } },
  ],
  [{ context: { a: 1 } }, { context: [2] }, { context: [2] }],
  [{ context: { a: 1 } }, { context: DATE }, { context: DATE }],
  [{ context: 'tenant' }, {}, { context: 'tenant' }],
  [{ email: 'bob@example.com' }, { resume: true, purpose: 'other' }, {}],
])('merges %j and %j', (ofOption, ofClass, merged) => {
  expect(mergeDecisions(ofOption, ofClass)).toEqual(merged);
});
