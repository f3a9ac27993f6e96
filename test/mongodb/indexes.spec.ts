import { Store } from '../../src/storage/store';
import { ANN } from '../support/api';
import { startHost } from '../support/host';
import { readPage } from '../support/markdown';
import { recordMongoCommands, scratchMongoDb, withMongoDb } from '../support/mongodb';

const STORED = 200_000;
const DUE = 5000;
const LIMIT = 10;

/**
 * The server makes the documents, before there are indexes to keep up, and with only the fields that
 * queries name. The first `DUE` have expired and have a due email.
 */
async function seed(db) {
  const numbers = [
    { $documents: [{}] },
    { $project: { n: { $range: [0, STORED] } } },
    { $unwind: '$n' },
  ];
  const text = (label) => ({ $concat: [label, { $toString: '$n' }] });
  const dueOr = (later) => ({ $cond: [{ $lt: ['$n', DUE] }, '$n', later] });
  const purgeAt = dueOr(2 ** 50);
  const collections = {
    email_verification_challenge: {
      _id: text('id'),
      emailDigest: text('email'),
      userDigest: text('user'),
      status: 'pending',
      delivery: { $cond: [{ $mod: ['$n', 2] }, 'pending', 'sent'] },
      purpose: 'verify-email',
      deliveryDueAt: dueOr(null),
      purgeAt,
    },
    email_verification_mailbox: { _id: '$n', key: text('key'), revision: text('r'), purgeAt },
  };
  for (const [name, fields] of Object.entries(collections)) {
    await db.aggregate([...numbers, { $project: fields }, { $out: name }]).toArray();
  }
}

/** Calls of each method of `Store`, in each form that makes another query. */
function callsOf(store, challenge, now) {
  const { id, version, userId, purpose, reference } = challenge;
  const mailboxes = ['a', 'b'].map((key) => ({ id: key, revision: key, sends: [], purgeAt: now }));
  const leased = [id, 'id1'].map((each) => ({ id: each, deliveryLease: 'lease' }));
  // Calls that come together are batched, so each of these makes a query for one and a query for two.
  const aloneAndBatched = async (items, call) => {
    await call(items[0]);
    await Promise.all(items.map(call));
  };
  return {
    getChallenge: () => aloneAndBatched([id, 'missing'], (each) => store.getChallenge(each)),
    async findChallenges() {
      await store.findChallenges({ email: ANN });
      await store.findChallenges({ userId });
      await store.findChallenges({ email: ANN, userId, purpose });
      await store.findChallenges({ userId, purpose, reference, status: 'pending' }, LIMIT);
    },
    async updateChallenge() {
      await store.updateChallenge({ id, version, delivery: 'sent' }, { attemptsRemaining: 1 });
      await store.updateChallenge({ id, proofDigest: 'a', proofUsed: false }, { proofUsed: true });
    },
    async findDueMail() {
      await store.findDueMail(now, LIMIT);
      await store.findDueMail(now, LIMIT, 'pending');
    },
    markSent: () => store.markSent(leased),
    setLeaseEnd: () => store.setLeaseEnd(leased, now),
    async deleteChallenges() {
      await store.deleteChallenges([id], version);
      await store.deleteChallenges([id, 'id1']);
    },
    insertMailbox: () => aloneAndBatched(mailboxes, (each) => store.insertMailbox(each)),
    getMailboxes: () => store.getMailboxes(['a', 'b']),
    replaceMailbox: () => store.replaceMailbox(mailboxes[0], mailboxes[0]),
    deleteMailbox: () => aloneAndBatched(mailboxes, (each) => store.deleteMailbox(each)),
    purge: () => store.purge(now, LIMIT),
    check: () => store.check(),
  };
}

/** What `explain` takes of a command: one statement at a time, without its session and concerns. */
function queriesOf({ name, collection, command }) {
  if (name === 'createIndexes') return [];
  if (name === 'find') {
    const { filter, sort, projection, limit, hint } = command;
    return [{ find: collection, filter, sort, projection, limit, hint }];
  }
  const field = { update: 'updates', delete: 'deletes' }[name];
  return command[field].map((statement) => ({ [name]: collection, [field]: [statement] }));
}

it('uses an index for every query, at 200,000 challenges and as many mailboxes', async () => {
  const database = scratchMongoDb();
  await withMongoDb(database.url, seed);
  const commands = recordMongoCommands();
  // In inline mode no timer polls or purges, so only the test uses the store.
  const host = await startHost({ delivery: { mode: 'inline' } }, { database });
  const store = host.app.get(Store);
  await host.service.request({ email: ANN, userId: '7' });
  const [challenge] = await store.findChallenges({ email: ANN });

  const calls = callsOf(store, challenge, host.clock());
  const methods = readPage('src/storage/store.ts').match(/(?<=abstract )\w+(?=\()/g);
  expect([...Object.keys(calls), 'insertChallenge', 'close'].sort()).toEqual(methods.sort());

  await withMongoDb(database.url, async (db) => {
    for (const [method, call] of Object.entries(calls)) {
      commands.length = 0;
      await call();
      const queries = commands.flatMap(queriesOf);
      expect([method, queries.length > 0]).toEqual([method, true]);
      for (const explain of queries) {
        const { queryPlanner, executionStats } = await db.command(
          { explain, verbosity: 'executionStats' },
          { ignoreUndefined: true },
        );
        const plan = JSON.stringify(queryPlanner.winningPlan);
        const examined = Math.max(
          executionStats.totalKeysExamined,
          executionStats.totalDocsExamined,
        );
        expect({
          method,
          usesIndex: /IXSCAN|IDHACK|EXPRESS/.test(plan) && !/COLLSCAN|"SORT"/.test(plan),
          examinesFew: examined <= 2 * LIMIT,
        }).toEqual({ method, usesIndex: true, examinesFew: true });
      }
    }
  });
});
