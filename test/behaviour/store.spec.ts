// The contract of `Store`, method by method. Every store must pass it unchanged.
import { challengeIdOf as idOf } from '../../src/rules/secrets';
import { Store } from '../../src/storage/store';
import { StoreError } from '../../src/storage/store.error';
import { startHost } from '../support/host';
import { aChallenge, EMAIL, NOW } from '../support/rules';
import { times } from '../support/waiting';

const HARD_JSON = {
  text: `'"\\ $1 %1 길동 😀 \0 \ud800 \u2028\n`,
  $ref: 'a',
  $id: { $ne: null },
  _bsontype: 'ObjectId',
  'a.b\0': [[], {}, null],
  big: 2 ** 53 - 1,
  tiny: 1e-17,
};

const challengeOf = (name, changes, mailChanges) =>
  aChallenge({ id: idOf(`${name}`), deliveryLease: `lease ${name}`, ...changes }, mailChanges);

const mailboxOf = (name, revision, changes) => ({
  id: idOf(`${name}`),
  revision,
  sends: [],
  wrongGuesses: 0,
  lastWrongGuessAt: null,
  guessLog: null,
  purgeAt: NOW + 1000,
  ...changes,
});

const idsOf = (records) => records.map(({ id }) => id);
const byId = (records) => records.toSorted((a, b) => (a.id < b.id ? -1 : 1));
const raised = (challenge, changes) => ({
  ...challenge,
  ...changes,
  version: challenge.version + 1,
});

let store;
// In inline mode no timer polls or purges, so only the test uses the store.
beforeEach(async () => {
  store = (await startHost({ delivery: { mode: 'inline' } })).app.get(Store);
});

async function insert(...challenges) {
  await Promise.all(challenges.map((challenge) => store.insertChallenge(challenge)));
  return challenges;
}
const insertMany = (count, changes) =>
  insert(...Array.from({ length: count }, (_, index) => challengeOf(index, changes)));
const reread = (challenges) => Promise.all(challenges.map(({ id }) => store.getChallenge(id)));

async function insertMailboxes(...mailboxes) {
  for (const mailbox of mailboxes) expect(await store.insertMailbox(mailbox)).toBe(true);
  return mailboxes;
}
const mailboxesNamed = async (...names) =>
  byId(await store.getMailboxes(names.map((name) => idOf(`${name}`))));

describe('insertChallenge and getChallenge', () => {
  it('keep every field as it is, and find a challenge only by its whole id', async () => {
    const challenges = await insert(
      challengeOf('nulls', { trusted: null, deliveryLease: null, deliveryDueAt: null }),
      challengeOf('values', {
        email: '길동@example.com',
        userId: `$email '"]] -- \\`,
        decoy: true,
        trusted: true,
        notice: 'account-exists',
        status: 'verified',
        verifiedAt: 2 ** 45 + 1,
        proofDigest: idOf('proof'),
        proofExpiresAt: NOW + 1,
        proofUsed: true,
        idempotencyDigest: idOf('key'),
        hookBeats: 0,
        context: HARD_JSON,
      }),
    );
    expect(await reread(challenges)).toEqual(challenges);
    const [{ id }] = challenges;
    expect(await store.getChallenge(id.slice(0, -1) + (id.endsWith('0') ? 1 : 0))).toBeUndefined();
  });

  it('refuse a taken id, and keep its first challenge', async () => {
    const [first] = await insert(challengeOf('a'));
    const error = await insert({ ...first, email: 'bob@example.com' }).catch((reason) => reason);
    expect(StoreError.outcomeOf(error)).toBe('duplicate-key');
    expect(await store.getChallenge(first.id)).toEqual(first);
  });
});

describe('findChallenges', () => {
  it('finds those that have exactly each value of the filter, and never a notification', async () => {
    const ann = { userId: 'ann', reference: 'AAAA' };
    const [plain, reset, verified, elsewhere, capital, accented, padded, dollar] = await insert(
      challengeOf(0, ann),
      challengeOf(1, { ...ann, purpose: 'reset', reference: 'BBBB' }),
      challengeOf(2, { status: 'verified' }),
      challengeOf(3, { ...ann, email: 'änn@example.com', reference: 'CCCC' }),
      ...['Ann', 'änn', 'ann ', '$userId'].map((userId) =>
        challengeOf(userId, { ...ann, userId, email: 'bob@example.com' }),
      ),
      challengeOf('notification', ann, { notification: true }),
    );
    for (const [filter, expected] of [
      [{ email: EMAIL }, [plain, reset, verified]],
      [{ email: EMAIL, purpose: 'reset' }, [reset]],
      [{ email: EMAIL, status: 'verified' }, [verified]],
      [{ email: EMAIL, userId: 'ann' }, [plain, reset]],
      [{ email: 'eve@example.com' }, []],
      [{ userId: 'ann' }, [plain, reset, elsewhere]],
      [{ userId: 'ann', reference: 'AAAA' }, [plain]],
      [{ userId: 'ann', reference: 'aaaa' }, []],
      [{ userId: 'Ann' }, [capital]],
      [{ userId: 'änn' }, [accented]],
      [{ userId: 'ann ' }, [padded]],
      [{ userId: '$userId' }, [dollar]],
      [{ userId: '%' }, []],
    ]) {
      expect([filter, byId(await store.findChallenges(filter))]).toEqual([filter, byId(expected)]);
    }
  });

  it('loads no more than the limit, and all without one', async () => {
    await insertMany(150);
    expect(await store.findChallenges({ email: EMAIL }, 3)).toHaveLength(3);
    expect(await store.findChallenges({ email: EMAIL })).toHaveLength(150);
  });
});

describe('updateChallenge', () => {
  const proofDigest = idOf('proof');
  const { version } = aChallenge();
  const change = { attemptsRemaining: 1 };
  const UPDATES = [
    [true, {}, { context: HARD_JSON, verifiedAt: 2 ** 45, proofUsed: true }],
    [true, { version }, { mails: [{ askedAt: 1 }, { askedAt: 2 }], locale: '$email' }],
    [true, { version, delivery: 'pending' }, { deliveryDueAt: null, context: null }],
    [true, { proofDigest, proofUsed: false }, { proofUsed: true }],
    [true, { version }, {}],
    [true, { version }, { proofUsed: false }],
    [false, { version: version + 1 }, change],
    [false, { version, delivery: 'sent' }, change],
    [false, { proofDigest: idOf('another proof'), proofUsed: false }, change],
    [false, { proofDigest, proofUsed: true }, change],
    [false, { id: idOf('missing') }, change],
  ];

  // A store may batch the calls that come together, so each way is tested.
  it.each(['one by one', 'at once'])(
    'writes only its own fields, and only while its whole condition holds, %s',
    async (way) => {
      const before = await insertMany(UPDATES.length, { proofDigest, context: { a: 1 } });
      const written = [];
      for (const [index, [, condition, changes]] of UPDATES.entries()) {
        written.push(store.updateChallenge({ id: before[index].id, ...condition }, changes));
        if (way === 'one by one') await written[index];
      }
      expect(await Promise.all(written)).toEqual(UPDATES.map(([holds]) => holds));
      expect(await reread(before)).toEqual(
        UPDATES.map(([holds, , changes], at) => (holds ? raised(before[at], changes) : before[at])),
      );
      expect(await store.getChallenge(idOf('missing'))).toBeUndefined();
    },
  );

  it('lets one of 30 racing writes to a version win, and counts each that has no condition', async () => {
    const [challenge] = await insertMany(1);
    const { id } = challenge;
    const won = await times(30, (hookBeats) =>
      store.updateChallenge({ id, version }, { hookBeats }),
    );
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(await store.getChallenge(id)).toEqual(
      raised(challenge, { hookBeats: won.indexOf(true) }),
    );
    expect(await times(30, () => store.updateChallenge({ id }, change))).not.toContain(false);
    expect((await store.getChallenge(id)).version).toBe(version + 31);
  });
});

describe('deleteChallenges', () => {
  it('deletes only the named ones, with `version` only that version, and counts them', async () => {
    const [old, newer, kept] = await insert(
      challengeOf(0, { version: 0 }),
      challengeOf(1, { version: 1 }),
      challengeOf(2, { version: 0 }),
    );
    expect(await store.deleteChallenges([])).toBe(0);
    expect(await store.deleteChallenges([old.id, newer.id], 0)).toBe(1);
    expect(await reread([old, newer])).toEqual([undefined, newer]);
    expect(await store.deleteChallenges([old.id, newer.id])).toBe(1);
    expect(await store.findChallenges({ email: EMAIL })).toEqual([kept]);
    expect(idsOf(await store.findDueMail(kept.deliveryDueAt, 9))).toEqual([kept.id]);
  });

  it('lets either the delete or the update of a version win', async () => {
    const challenges = await insertMany(20);
    const results = await times(20, (index) => {
      const { id, version } = challenges[index];
      return Promise.all([
        store.updateChallenge({ id, version }, { attemptsRemaining: 1 }),
        store.deleteChallenges([id], version),
      ]);
    });
    expect(results.map(([updated, deleted]) => Number(updated) + deleted)).toEqual(
      Array(20).fill(1),
    );
    expect((await reread(challenges)).map(Boolean)).toEqual(results.map(([updated]) => updated));
  });
});

describe('findDueMail', () => {
  it('finds the oldest that are due, up to the limit, with a status if one is given', async () => {
    const [third, first, second] = await insert(
      challengeOf(0, { deliveryDueAt: NOW, trusted: true }),
      challengeOf(1, { deliveryDueAt: NOW - 2, status: 'verified' }, { notification: true }),
      challengeOf(2, { deliveryDueAt: NOW - 1 }),
      challengeOf(3, { deliveryDueAt: NOW + 1 }),
      challengeOf(4, { deliveryDueAt: null }),
    );
    expect(await store.findDueMail(NOW, 9)).toMatchObject([
      { id: first.id, status: 'verified', trusted: false, deliveryDueAt: NOW - 2 },
      { id: second.id, status: 'pending', trusted: false, deliveryDueAt: NOW - 1 },
      { id: third.id, status: 'pending', trusted: true, deliveryDueAt: NOW },
    ]);
    expect(idsOf(await store.findDueMail(NOW, 2))).toEqual([first.id, second.id]);
    expect(idsOf(await store.findDueMail(NOW, 1, 'pending'))).toEqual([second.id]);

    await store.updateChallenge({ id: first.id }, { deliveryDueAt: null });
    await store.updateChallenge({ id: third.id }, { deliveryDueAt: NOW - 3 });
    expect(idsOf(await store.findDueMail(NOW, 9))).toEqual([third.id, second.id]);
  });
});

describe.each([
  [
    'markSent',
    (mails) => store.markSent(mails),
    (challenge) => ({ ...challenge, delivery: 'sent', deliveryLease: null, deliveryDueAt: null }),
  ],
  [
    'setLeaseEnd',
    (mails) => store.setLeaseEnd(mails, NOW + 5),
    (challenge) => raised(challenge, { deliveryDueAt: NOW + 5 }),
  ],
])('%s', (_, write, written) => {
  it('changes an email only while the lease is on it, whatever else has changed', async () => {
    const [held, taken, released, unnamed] = await insert(
      challengeOf(0),
      challengeOf(1),
      challengeOf(2, { deliveryLease: null }),
      challengeOf(3),
    );
    await store.updateChallenge({ id: held.id }, { attemptsRemaining: 1 });
    await write([]);
    await write([released]);
    await write([held, { ...taken, deliveryLease: 'an older lease' }, released, challengeOf(4)]);
    expect(await reread([held, taken, released, unnamed, challengeOf(4)])).toEqual([
      written(raised(held, { attemptsRemaining: 1 })),
      taken,
      released,
      unnamed,
      undefined,
    ]);
  });

  it('is not undone by an update that races it', async () => {
    const challenges = await insertMany(20);
    const change = { attemptsRemaining: 1 };
    await times(20, (index) =>
      Promise.all([
        store.updateChallenge({ id: challenges[index].id }, change),
        write([challenges[index]]),
      ]),
    );
    expect(await reread(challenges)).toEqual(
      challenges.map((challenge) => written(raised(challenge, change))),
    );
  });
});

it('takes a list of any length in setLeaseEnd, markSent and deleteChallenges', async () => {
  const challenges = await insertMany(450);
  await store.setLeaseEnd(challenges, NOW);
  expect(await store.findDueMail(NOW, 500)).toHaveLength(450);
  await store.markSent(challenges);
  expect(await store.findDueMail(NOW, 500)).toEqual([]);
  expect(await store.deleteChallenges(idsOf(challenges))).toBe(450);
});

describe('insertMailbox and getMailboxes', () => {
  it('keep every field as it is, and find only the named mailboxes', async () => {
    const [empty, used] = await insertMailboxes(
      mailboxOf('empty', 'r1'),
      mailboxOf('used', 'r2', {
        sends: [[NOW, '$client', 'challenge', 'trusted']],
        wrongGuesses: 3,
        lastWrongGuessAt: 2 ** 45 + 1,
        guessLog: { short: 1e-17, long: 0, shares: [['tag', 1]] },
      }),
      mailboxOf('other', 'r3'),
    );
    expect(await mailboxesNamed('empty', 'missing', 'used')).toEqual(byId([empty, used]));
  });

  it('never overwrite a mailbox, and say true only to the insert that was stored', async () => {
    const [first] = await insertMailboxes(mailboxOf('taken', 'first'));
    expect(await store.insertMailbox(mailboxOf('taken', 'second'))).toBe(false);
    expect(await mailboxesNamed('taken')).toEqual([first]);

    const inserted = await times(30, (index) => store.insertMailbox(mailboxOf('new', `${index}`)));
    const stored = await mailboxesNamed('new');
    expect(stored).toHaveLength(1);
    expect(inserted.toSpliced(Number(stored[0].revision), 1)).not.toContain(true);
  });
});

describe('replaceMailbox', () => {
  it('replaces only the revision that was seen, for one of 30 racing writers', async () => {
    const [seen] = await insertMailboxes(mailboxOf('a', 'seen', { lastWrongGuessAt: NOW }));
    const nextOf = (index) => mailboxOf('a', `r${index}`, { wrongGuesses: index });
    expect(await store.replaceMailbox({ ...seen, revision: 'older' }, nextOf(0))).toBe(false);
    expect(await store.replaceMailbox(mailboxOf('b', 'seen'), mailboxOf('b', 'next'))).toBe(false);
    const won = await times(30, (index) => store.replaceMailbox(seen, nextOf(index)));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(await mailboxesNamed('a', 'b')).toEqual([nextOf(won.indexOf(true))]);
  });

  it('moves a mailbox to another id only if that is free, also in a race', async () => {
    const before = await insertMailboxes(mailboxOf(0, 'r0'), mailboxOf(1, 'r1'));
    expect(await store.replaceMailbox(before[0], mailboxOf(1, 'next'))).toBe(false);
    expect(await mailboxesNamed(0, 1)).toEqual(byId(before));

    const movedOf = (index) => mailboxOf('free', `moved ${index}`);
    const won = await times(2, (index) => store.replaceMailbox(before[index], movedOf(index)));
    expect(won.filter(Boolean)).toHaveLength(1);
    expect(await mailboxesNamed(0, 1, 'free')).toEqual(
      byId([movedOf(won.indexOf(true)), before[won.indexOf(false)]]),
    );
  });
});

describe('deleteMailbox', () => {
  it('deletes only its revision, and frees the id', async () => {
    const [mailbox, other] = await insertMailboxes(mailboxOf('a', 'r1'), mailboxOf('b', 'r2'));
    expect(await store.deleteMailbox({ ...mailbox, revision: 'older' })).toBe(false);
    expect(await mailboxesNamed('a')).toEqual([mailbox]);
    expect(await store.deleteMailbox(mailbox)).toBe(true);
    expect(await store.deleteMailbox(mailbox)).toBe(false);
    expect(await mailboxesNamed('a', 'b')).toEqual([other]);
    await insertMailboxes(mailboxOf('a', 'r3'));
  });

  it('never deletes a mailbox that a racing writer has replaced', async () => {
    await times(20, async (index) => {
      const seen = mailboxOf(index, `seen ${index}`);
      await insertMailboxes(seen);
      const next = mailboxOf(index, `next ${index}`);
      const [replaced, deleted] = await Promise.all([
        store.replaceMailbox(seen, next),
        store.deleteMailbox(seen),
      ]);
      expect(replaced && deleted).toBe(false);
      expect(await mailboxesNamed(index)).toEqual(replaced ? [next] : []);
    });
  });
});

describe('purge', () => {
  const expired = { purgeAt: NOW };

  it('deletes what has expired and was not renewed, and counts the unsent emails', async () => {
    const challenges = await insert(
      challengeOf('unsent', expired),
      challengeOf('sent', { ...expired, delivery: 'sent', deliveryDueAt: null }),
      challengeOf('failed', { ...expired, delivery: 'failed', deliveryDueAt: null }),
      challengeOf('verified', { ...expired, status: 'verified' }),
      challengeOf('live', { purgeAt: NOW + 1 }),
      challengeOf('renewed', expired),
    );
    const [, renewed] = await insertMailboxes(
      mailboxOf('expired', 'r1', expired),
      mailboxOf('renewed', 'r2', expired),
    );
    await store.updateChallenge({ id: idOf('renewed') }, { purgeAt: NOW + 1 });
    const live = mailboxOf('renewed', 'r3', { purgeAt: NOW + 1 });
    await store.replaceMailbox(renewed, live);

    expect(await store.purge(NOW - 1, 9)).toEqual({ deleted: 0, unsent: 0, more: false });
    expect(await store.purge(NOW, 9)).toEqual({ deleted: 5, unsent: 1, more: false });
    expect(idsOf((await reread(challenges)).filter(Boolean))).toEqual(idsOf(challenges.slice(4)));
    expect(await mailboxesNamed('expired', 'renewed')).toEqual([live]);
  });

  it('deletes up to the limit of each kind, and says whether either may have more', async () => {
    await insertMany(3, expired);
    expect(await store.purge(NOW, 2)).toEqual({ deleted: 2, unsent: 2, more: true });
    await insertMailboxes(...[0, 1, 2].map((name) => mailboxOf(name, `r${name}`, expired)));
    expect(await store.purge(NOW, 2)).toEqual({ deleted: 3, unsent: 1, more: true });
    expect(await store.purge(NOW, 2)).toEqual({ deleted: 1, unsent: 0, more: false });
  });

  it('counts each record and each unsent email once when purges race', async () => {
    await insertMany(30, expired);
    const results = await times(4, () => store.purge(NOW, 99));
    const total = (field) => results.reduce((sum, result) => sum + result[field], 0);
    expect([total('deleted'), total('unsent')]).toEqual([30, 30]);
  });

  it('spares a record that is renewed after the purge has begun', async () => {
    const challenges = await insertMany(10, expired);
    const mailboxes = await insertMailboxes(
      ...challenges.map((_, index) => mailboxOf(index, `r${index}`, expired)),
    );
    const [{ deleted }, updated, replaced] = await Promise.all([
      store.purge(NOW, 99),
      times(10, (at) => store.updateChallenge({ id: challenges[at].id }, { purgeAt: NOW + 1 })),
      times(10, (at) => store.replaceMailbox(mailboxes[at], mailboxOf(at, `next ${at}`))),
    ]);
    expect((await reread(challenges)).map(Boolean)).toEqual(updated);
    expect(await times(10, async (at) => (await mailboxesNamed(at)).length === 1)).toEqual(
      replaced,
    );
    expect(deleted).toBe([...updated, ...replaced].filter((renewed) => !renewed).length);
  });
});

describe('check', () => {
  it('finds nothing to fix, and changes no record', async () => {
    const challenges = await insertMany(1);
    expect(await store.check()).toBeUndefined();
    expect(await reread(challenges)).toEqual(challenges);
    expect((await store.purge(2 ** 45, 9)).deleted).toBe(1);
  });
});
