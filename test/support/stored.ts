// Looks at and edits what a host has stored, as someone with access to its database could.
import { EmailVerificationChallenge } from '../../src';
import { challengeIdOf } from '../../src/rules/secrets';
import { decodeChallenge } from '../../src/storage/redis/records';
import { PURGE_CHALLENGES } from '../../src/storage/redis/scripts';
import { Store } from '../../src/storage/store';
import { databaseKind, dump, sqlRecorder } from './databases';
import { recordRedisCommands, redisEntries } from './redis';
import { times } from './waiting';

const onRedis = databaseKind === 'redis';

const redisRecords = async ({ database }, kind) =>
  (await redisEntries(database.url)).filter(({ key }) => key.includes(`}:${kind}:`));

/** All challenges, in order of address. */
export async function storedChallenges(host) {
  const challenges = onRedis
    ? (await redisRecords(host, 'c')).map(({ key, value }) =>
        decodeChallenge(key.split(':').at(-1), value),
      )
    : await host.dataSource.manager.find(EmailVerificationChallenge);
  return challenges.toSorted((a, b) => a.email.localeCompare(b.email));
}

export const storedMailboxes = (host) =>
  onRedis
    ? redisRecords(host, 'm')
    : host.dataSource.query('SELECT id FROM email_verification_mailbox');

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
    host.app
      .get(Store)
      .insertChallenge({
        ...original,
        ...sent,
        id: challengeIdOf(`${index}`),
        ...changesOf(index),
      }),
  );
}

/** Every row, or every key and value, as text. */
export async function storedText(host) {
  if (!onRedis) return dump(host.dataSource);
  return JSON.stringify(
    (await redisEntries(host.database.url)).map(({ key, value }) => [key, value]),
  );
}

/** Keeps each SQL statement or Redis command. Pass `setUp` as the second argument of `startHost`. */
export function recordStatements() {
  const { statements, logger } = onRedis ? { statements: recordRedisCommands() } : sqlRecorder();
  return {
    statements,
    setUp: { typeorm: { logger } },
    /** How many challenges each statement of a purge has named. */
    purgeSizes: () =>
      onRedis
        ? statements
            .filter(({ parameters }) => parameters[0] === PURGE_CHALLENGES.sha)
            .map(({ parameters }) => parameters.filter((key) => key.includes('}:c:')).length)
        : statements
            .filter(({ sql }) => sql.startsWith('DELETE'))
            .map(({ parameters }) => parameters.length - 1),
  };
}
