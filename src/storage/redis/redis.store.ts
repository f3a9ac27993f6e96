import type { ChallengeStatus } from '../../protocol/challenge.types';
import type { ChallengeState } from '../../rules/challenge-state';
import { SECOND } from '../../rules/time';
import { requireJoinable, type AppTransaction } from '../app-transaction';
import type {
  ChallengeCondition,
  ChallengeFilter,
  DueMail,
  LeasedMail,
  MailboxKey,
  PurgeResult,
  SharedWindow,
  Store,
  StoredMailbox,
} from '../store';
import { inChunks, matching } from '../store-helpers';
import { StoreError } from '../store.error';
import type { RedisConnection, Script } from './connection';
import * as records from './records';
import { ID_LENGTH, KEY, shortId, TAG_LENGTH } from './records';
import * as scripts from './scripts';

const NO_LIMIT = -1;

/** The store on Redis. Each write is one Lua script, which makes it atomic. */
export class RedisStore implements Store {
  constructor(
    private readonly redis: RedisConnection,
    private readonly clock: () => number,
  ) {}

  async getChallenge(
    id: string,
    transaction?: AppTransaction,
  ): Promise<ChallengeState | undefined> {
    if (transaction) requireJoinable(transaction, 'Redis');
    return (await this.getChallenges([shortId(id)])).find((challenge) => challenge.id === id);
  }

  async findChallenges(
    filter: ChallengeFilter,
    limit: number = NO_LIMIT,
  ): Promise<ChallengeState[]> {
    for (const tag of records.tagsToSearch(filter)) {
      // "~" sorts after every character of an id.
      const range = [KEY.lookup, `[${tag}`, `(${tag}~`, 'LIMIT', 0, limit];
      const members = await this.redis.command<string[]>('zrangebylex', range);
      const tagged = await this.getChallenges(members.map((member) => member.slice(TAG_LENGTH)));
      const found = matching(tagged, filter);
      if (found.length > 0) return found;
    }
    return [];
  }

  async insertChallenge(challenge: ChallengeState): Promise<void> {
    const id = shortId(challenge.id);
    const args = [this.clock(), id, records.encodeChallenge(challenge)];
    if (!(await this.runOnChallenges(scripts.INSERT_CHALLENGE, [id], args))) {
      throw new StoreError('duplicate-key');
    }
  }

  async updateChallenge(
    condition: ChallengeCondition,
    changes: Partial<ChallengeState>,
  ): Promise<boolean> {
    return (await this.update([condition], changes, 1)) === 1;
  }

  async deleteChallenges(ids: string[], version?: number): Promise<number> {
    let deleted = 0;
    for (const chunk of inChunks(ids.map(shortId))) {
      const args = [version ?? '', ...chunk];
      deleted += await this.runOnChallenges<number>(scripts.DELETE_CHALLENGES, chunk, args);
    }
    return deleted;
  }

  async findDueMail(by: number, limit: number, status?: ChallengeStatus): Promise<DueMail[]> {
    const found: DueMail[] = [];
    // The index does not know a record's status, so a filter may need several pages.
    for (let offset = 0; found.length < limit; offset += limit) {
      const ids = await this.membersUpTo(KEY.due, by, limit, offset);
      const page = await this.getChallenges(ids);
      found.push(...page.filter((record) => record.status === (status ?? record.status)));
      if (ids.length < limit) break;
    }
    return found.slice(0, limit);
  }

  async markSent(mails: LeasedMail[]): Promise<void> {
    const changes = { delivery: 'sent', deliveryLease: null, deliveryDueAt: null } as const;
    await this.update(leaseConditions(mails), changes, 0);
  }

  async setLeaseEnd(mails: LeasedMail[], deliveryDueAt: number): Promise<void> {
    await this.update(leaseConditions(mails), { deliveryDueAt }, 1);
  }

  async getMailboxes(ids: readonly string[]): Promise<StoredMailbox[]> {
    const keys = ids.map((id) => KEY.mailbox(shortId(id)));
    const found = await this.redis.command<(string | null)[]>('mget', keys);
    return ids.flatMap((id, at) => (found[at] ? records.decodeMailbox(id, found[at]) : []));
  }

  insertMailbox(mailbox: StoredMailbox): Promise<boolean> {
    return this.swapMailbox({ id: mailbox.id, revision: '' }, mailbox);
  }

  replaceMailbox(seen: MailboxKey, next: StoredMailbox): Promise<boolean> {
    return this.swapMailbox(seen, next);
  }

  deleteMailbox(key: MailboxKey): Promise<boolean> {
    return this.swapMailbox(key);
  }

  async purge(now: number, limit: number): Promise<PurgeResult> {
    const members = await this.membersUpTo(KEY.expiry, now, limit);
    const mailboxes = await this.membersUpTo(KEY.mailboxExpiry, now, limit);
    const more = members.length === limit || mailboxes.length === limit;
    const result = { deleted: 0, unsent: 0, more };
    // The scripts test the time again, since a record may have been renewed since it was found.
    if (mailboxes.length > 0) {
      const keys = [KEY.mailboxExpiry, ...mailboxes.map(KEY.mailbox)];
      result.deleted = await this.redis.run(scripts.PURGE_MAILBOXES, keys, [now, ...mailboxes]);
    }
    // Challenges go last, so that no later failure loses the count of unsent emails.
    if (members.length === 0) return result;
    const [deleted, unsent] = await this.runOnChallenges<[number, number]>(
      scripts.PURGE_CHALLENGES,
      members.map((member) => member.slice(0, ID_LENGTH)),
      [now, ...members],
    );
    return { ...result, deleted: result.deleted + deleted, unsent };
  }

  async countHits(windows: SharedWindow[]): Promise<number> {
    const keys = windows.map(({ hexKey }) => KEY.throttle(shortId(hexKey)));
    const args = [Date.now(), ...windows.flatMap(({ windowMs, limit }) => [windowMs, limit])];
    return Math.ceil((await this.redis.run<number>(scripts.COUNT_HITS, keys, args)) / SECOND);
  }

  check(): Promise<string | undefined> {
    return this.redis.failures.check(this.redis.run(scripts.CHECK, [KEY.check], []));
  }

  close(): Promise<void> {
    return Promise.resolve(this.redis.close());
  }

  private async getChallenges(shortIds: string[]): Promise<ChallengeState[]> {
    const challenges: ChallengeState[] = [];
    for (const chunk of inChunks(shortIds)) {
      const found = await this.redis.command<(string | null)[]>('mget', chunk.map(KEY.challenge));
      chunk.forEach((id, at) => {
        if (found[at]) challenges.push(records.decodeChallenge(id, found[at]));
      });
    }
    return challenges;
  }

  private async update(
    conditions: (Partial<ChallengeState> & { id: string })[],
    changes: Partial<ChallengeState>,
    versionStep: 0 | 1,
  ): Promise<number> {
    let updated = 0;
    for (const chunk of inChunks(conditions)) {
      const ids = chunk.map(({ id }) => shortId(id));
      const expected = chunk.flatMap((fields) => [
        shortId(fields.id),
        records.encodeFields(fields),
      ]);
      const args = [this.clock(), records.encodeFields(changes), versionStep, ...expected];
      updated += await this.runOnChallenges<number>(scripts.UPDATE_CHALLENGES, ids, args);
    }
    return updated;
  }

  private async swapMailbox(seen: MailboxKey, next?: StoredMailbox): Promise<boolean> {
    const [oldId, newId] = [shortId(seen.id), shortId((next ?? seen).id)];
    const record = next ? [records.encodeMailbox(next), next.purgeAt] : [''];
    const keys = [KEY.mailboxExpiry, KEY.mailbox(oldId), KEY.mailbox(newId)];
    const args = [this.clock(), oldId, seen.revision, newId, ...record];
    return (await this.redis.run(scripts.SWAP_MAILBOX, keys, args)) === 1;
  }

  private membersUpTo(
    index: string,
    time: number,
    limit: number,
    offset: number = 0,
  ): Promise<string[]> {
    return this.redis.command('zrangebyscore', [index, '-inf', time, 'LIMIT', offset, limit]);
  }

  private runOnChallenges<Reply>(
    script: Script,
    shortIds: string[],
    args: (string | number)[],
  ): Promise<Reply> {
    const keys = [KEY.expiry, KEY.due, KEY.lookup, ...shortIds.map(KEY.challenge)];
    return this.redis.run(script, keys, args);
  }
}

// Callers may pass whole challenges, and only the lease is the condition.
function leaseConditions(mails: LeasedMail[]): LeasedMail[] {
  return mails.flatMap(({ id, deliveryLease }) => (deliveryLease ? { id, deliveryLease } : []));
}
