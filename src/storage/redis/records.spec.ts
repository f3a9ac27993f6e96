// Redis holds records of earlier releases, so the texts in this file must never change. A new field
// adds a line at the end of what is written, and the old record must still be read.
import * as records from './records';

const challenge = {
  id: '0123456789abcdef'.repeat(4),
  version: 7,
  email: 'ann@example.com',
  purpose: 'sign-up',
  userId: 'user\n1',
  locale: 'de',
  reference: 'KXQM',
  decoy: false,
  otpLength: 6,
  status: 'verified',
  attemptsRemaining: 4,
  resendsRemaining: 2,
  mails: [{ askedAt: 1000, codeDigest: 'code' }],
  tokenExpiresAt: 2000,
  delivery: 'pending',
  deliveryTries: 1,
  deliveryLease: 'lease',
  deliveryDueAt: 3000,
  verifiedAt: 4000,
  proofDigest: 'proof',
  proofExpiresAt: 5000,
  proofUsed: true,
  purgeAt: 6000,
  trusted: null,
  notice: 'account-exists',
  context: { tenant: '-' },
  idempotencyDigest: 'key',
  hookBeats: 0,
};
const SHORT_ID = 'ASNFZ4mrze8BI0VniavN';
const RECORD = `hYK13GZzsJ
7wEjRWeJq83vASNFZ4mrze8
7
"ann@example.com"
"sign-up"
"user\\n1"
"de"
"KXQM"
false
6
"verified"
4
2
[{"askedAt":1000,"codeDigest":"code"}]
2000
"pending"
1
"lease"
3000
4000
"proof"
5000
true
6000
-
"account-exists"
{"tenant":"-"}
"key"
0`;

it('keeps the layout of a challenge', () => {
  expect(records.shortId(challenge.id)).toBe(SHORT_ID);
  // Since 0.5, the first line ends with a third tag, for a link's look-up.
  const withLinkTag = RECORD.replace('\n', '6WW9z\n');
  expect(records.encodeChallenge(challenge)).toBe(withLinkTag);
  for (const record of [RECORD, withLinkTag]) {
    expect(records.decodeChallenge(SHORT_ID, record)).toEqual(challenge);
  }
});

it('gives each field a line of its own, after the tags and the id', () => {
  const numbers = Object.values(records.LINE).toSorted((a, b) => a - b);
  expect(numbers).toEqual(numbers.map((_, index) => index + 3));
});

it.each(Object.entries(records.LINE))('writes %s alone to line %i', (field, number) => {
  const lines = records.encodeFields({ [field]: challenge[field] }).split('\n');
  const expected = RECORD.split('\n').map((line, index) => (index + 1 === number ? line : ''));
  expect(lines).toEqual(expected);
});

it('reads a field that an older record lacks as null', () => {
  const older = RECORD.slice(0, RECORD.lastIndexOf('\n'));
  expect(records.decodeChallenge(SHORT_ID, older)).toEqual({ ...challenge, hookBeats: null });
});

it('keeps the layout of a mailbox', () => {
  const mailbox = {
    id: challenge.id,
    revision: 'revision',
    sends: [[1000, 'client', 'challenge', 'trusted']],
    wrongGuesses: 3,
    lastWrongGuessAt: 2000,
    guessLog: { short: 4 },
    purgeAt: 5000,
  };
  const record = 'revision\n[[[1000,"client","challenge","trusted"]],3,2000,{"short":4},5000]';
  expect(records.encodeMailbox(mailbox)).toBe(record);
  expect(records.decodeMailbox(mailbox.id, record)).toEqual(mailbox);
});
