import { hash } from 'node:crypto';
import type { IndexDescription } from 'mongodb';
import type { ChallengeState } from '../../rules/challenge-state';
import type { StoredMailbox } from '../store';

/**
 * A stored challenge. `mails` and `context` are JSON strings, since BSON refuses or alters some JSON.
 * Challenges are found by digests, which no collation takes for equal.
 */
export interface ChallengeDocument extends Omit<ChallengeState, 'id' | 'mails' | 'context'> {
  _id: string;
  mails: string;
  context: string;
  emailDigest: string;
  userDigest?: string;
}

/** A stored mailbox. Its id is in `key`, since a pepper's rotation changes the id and `_id` cannot change. */
export interface MailboxDocument {
  key: string;
  revision: string;
  /** `MailboxState` as a JSON string. */
  state: string;
  purgeAt: number;
}

// No TTL index: it would follow the server's clock, and delete unsent emails without a word.
export const CHALLENGE_INDEXES: IndexDescription[] = [
  { key: { emailDigest: 1 } },
  { key: { userDigest: 1 }, sparse: true },
  { key: { deliveryDueAt: 1 } },
  { key: { purgeAt: 1 } },
];
export const MAILBOX_INDEXES: IndexDescription[] = [
  { key: { key: 1 }, unique: true },
  { key: { purgeAt: 1 } },
];

/** The stored form of some of a challenge's fields. */
export function toFields(fields: Partial<ChallengeState>): Partial<ChallengeDocument> {
  const { id, mails, context, ...plain } = fields;
  return {
    ...(id !== undefined && { _id: id }),
    ...plain,
    ...(mails !== undefined && { mails: JSON.stringify(mails) }),
    ...(context !== undefined && { context: JSON.stringify(context) }),
    ...(typeof plain.email === 'string' && { emailDigest: hash('sha256', plain.email) }),
    ...(typeof plain.userId === 'string' && { userDigest: hash('sha256', plain.userId) }),
  };
}

export function toChallenge(document: ChallengeDocument): ChallengeState {
  const { _id, mails, context, emailDigest: _email, userDigest: _user, ...plain } = document;
  return { id: _id, ...plain, mails: JSON.parse(mails), context: JSON.parse(context) };
}

export function toMailboxDocument(mailbox: StoredMailbox): MailboxDocument {
  const { id, revision, purgeAt, ...state } = mailbox;
  return { key: id, revision, state: JSON.stringify(state), purgeAt };
}

export function toMailbox({ key, revision, state, purgeAt }: MailboxDocument): StoredMailbox {
  return { id: key, revision, ...JSON.parse(state), purgeAt };
}
