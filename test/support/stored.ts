// Looks at and edits what a host has stored, as someone with access to its database could.
import { EmailVerificationChallenge } from '../../src';
import { challengeIdOf } from '../../src/rules/secrets';
import { toChallenge } from '../../src/storage/mongodb/documents';
import { decodeChallenge } from '../../src/storage/redis/records';
import { PURGE_CHALLENGES } from '../../src/storage/redis/scripts';
import { Store } from '../../src/storage/store';
import { databaseKind, dump, sqlRecorder } from './databases';
import { dumpMongoDb, mongoDocuments, recordMongoCommands } from './mongodb';
import { recordRedisCommands, redisEntries } from './redis';
import { times } from './waiting';

const CHALLENGES = 'email_verification_challenge';
const MAILBOXES = 'email_verification_mailbox';

const SQL = {
  challenges: ({ dataSource }) => dataSource.manager.find(EmailVerificationChallenge),
  mailboxes: ({ dataSource }) => dataSource.query(`SELECT id FROM ${MAILBOXES}`),
  text: ({ dataSource }) => dump(dataSource),
  record: sqlRecorder,
  purgeSizes: (statements) =>
    statements
      .filter(({ sql }) => sql.startsWith('DELETE'))
      .map(({ parameters }) => parameters.length - 1),
};

const redisRecords = async ({ database }, kind) =>
  (await redisEntries(database.url)).filter(({ key }) => key.includes(`}:${kind}:`));

const REDIS = {
  challenges: async (host) =>
    (await redisRecords(host, 'c')).map(({ key, value }) =>
      decodeChallenge(key.split(':').at(-1), value),
    ),
  mailboxes: (host) => redisRecords(host, 'm'),
  text: async ({ database }) =>
    JSON.stringify((await redisEntries(database.url)).map(({ key, value }) => [key, value])),
  record: () => ({ statements: recordRedisCommands() }),
  purgeSizes: (commands) =>
    commands
      .filter(({ parameters }) => parameters[0] === PURGE_CHALLENGES.sha)
      .map(({ parameters }) => parameters.filter((key) => key.includes('}:c:')).length),
};

const MONGODB = {
  challenges: async ({ database }) =>
    (await mongoDocuments(database.url, CHALLENGES)).map(toChallenge),
  mailboxes: ({ database }) => mongoDocuments(database.url, MAILBOXES),
  text: ({ database }) => dumpMongoDb(database.url),
  record: () => ({ statements: recordMongoCommands() }),
  purgeSizes: (commands) =>
    commands
      .filter(({ name, collection }) => name === 'delete' && collection === CHALLENGES)
      .map(({ command }) => command.deletes[0].q._id.$in.length),
};

const reader = { redis: REDIS, mongodb: MONGODB }[databaseKind] ?? SQL;

/** All challenges, in order of address. */
export const storedChallenges = async (host) =>
  (await reader.challenges(host)).toSorted((a, b) => a.email.localeCompare(b.email));

export const storedMailboxes = reader.mailboxes;

/** Every row, every document, or every key and value, as text. */
export const storedText = reader.text;

/** Overwrites fields of each challenge for this address. */
export async function editChallenges(host, email, changes) {
  const challenges = (await storedChallenges(host)).filter((stored) => stored.email === email);
  expect(challenges).not.toEqual([]);
  for (const { id } of challenges) await host.app.get(Store).updateChallenge({ id }, changes);
}

/** Stores `count` copies of the first challenge, each with an id of its own and these changes. */
export async function copyChallenge(host, count, changesOf) {
  const [original] = await storedChallenges(host);
  const sent = { delivery: 'sent', deliveryDueAt: null };
  await times(count, (index) =>
    host.app.get(Store).insertChallenge({
      ...original,
      ...sent,
      id: challengeIdOf(`${index}`),
      ...changesOf(index),
    }),
  );
}

/** Keeps each SQL statement, or each command. Pass `setUp` as the second argument of `startHost`. */
export function recordStatements() {
  const { statements, logger } = reader.record();
  return {
    statements,
    setUp: { typeorm: { logger } },
    /** How many challenges each statement of a purge has named. */
    purgeSizes: () => reader.purgeSizes(statements),
  };
}
