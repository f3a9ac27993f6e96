import type { ChallengeState } from '../rules/challenge-state';
import { isNotification } from '../rules/notification';
import type { ChallengeFilter } from './store';

// Keeps a statement within the drivers' limits on parameters, and a Lua script from blocking Redis for long.
const CHUNK_SIZE = 400;

export function* inChunks<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += CHUNK_SIZE) {
    yield items.slice(start, start + CHUNK_SIZE);
  }
}

/** The challenges that have exactly the filter's values. A notification is none, so `revoke` cannot stop it. */
export function matching(challenges: ChallengeState[], filter: ChallengeFilter): ChallengeState[] {
  const wanted = Object.entries(filter) as [keyof ChallengeFilter, string][];
  return challenges.filter(
    (challenge) =>
      !isNotification(challenge) && wanted.every(([key, value]) => challenge[key] === value),
  );
}

/** How many of these expired records had an email that was still wanted. */
export function countUnsent(records: Pick<ChallengeState, 'delivery' | 'status'>[]): number {
  return records.filter(({ delivery, status }) => delivery === 'pending' && status !== 'verified')
    .length;
}
