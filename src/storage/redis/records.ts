import { hash } from 'node:crypto';
import type { ChallengeState } from '../../rules/challenge-state';
import { base64url } from '../../rules/handle';
import type { ChallengeFilter, StoredMailbox } from '../store';

// The braces are a hash tag: in a cluster, all keys are in one slot, so a script may use any of them.
const PREFIX = '{email-verification}:';

/** The keys. The first four are sorted sets. */
export const KEY = {
  /** Each challenge's id and tags, scored by `purgeAt`. */
  expiry: `${PREFIX}expiry`,
  /** The ids of challenges with an email to send, scored by `deliveryDueAt`. */
  due: `${PREFIX}due`,
  /** Each challenge's id after each of its tags. All scores are 0, so it is searched by prefix. */
  lookup: `${PREFIX}lookup`,
  /** Each mailbox's id, scored by `purgeAt`. */
  mailboxExpiry: `${PREFIX}mailbox-expiry`,
  check: `${PREFIX}check`,
  challenge: (shortId: string): string => `${PREFIX}c:${shortId}`,
  mailbox: (shortId: string): string => `${PREFIX}m:${shortId}`,
  throttle: (shortId: string): string => `${PREFIX}t:${shortId}`,
};

export const ID_LENGTH = 20;
export const TAG_LENGTH = 5;
/** Stands for `null`, which a third of a challenge's fields are. */
export const NULL = '-';

/**
 * A challenge is stored as lines: its tags, the rest of its id, then each field as JSON. That lets Lua
 * compare and replace a field without parsing it. These are the line numbers, from 1 as in Lua. A new
 * field takes the next free number, and no number ever changes.
 */
export const LINE = {
  version: 3,
  email: 4,
  purpose: 5,
  userId: 6,
  locale: 7,
  reference: 8,
  decoy: 9,
  otpLength: 10,
  status: 11,
  attemptsRemaining: 12,
  resendsRemaining: 13,
  mails: 14,
  tokenExpiresAt: 15,
  delivery: 16,
  deliveryTries: 17,
  deliveryLease: 18,
  deliveryDueAt: 19,
  verifiedAt: 20,
  proofDigest: 21,
  proofExpiresAt: 22,
  proofUsed: 23,
  purgeAt: 24,
  trusted: 25,
  notice: 26,
  context: 27,
  idempotencyDigest: 28,
  hookBeats: 29,
} satisfies Record<Exclude<keyof ChallengeState, 'id'>, number>;
const FIELDS = Object.keys(LINE) as (keyof typeof LINE)[];
const TAGS_LINE = 1;
const ID_LINE = 2;
const LINE_COUNT = Math.max(...Object.values(LINE));

/** The first 120 bits of a hex digest. An id is in up to five keys and indexes, so its length counts. */
export function shortId(id: string): string {
  return base64url(id).slice(0, ID_LENGTH);
}

/** A short hash by which challenges are found. Two values may share one, so results must be filtered. */
export function tagOf(field: 'email' | 'userId' | 'link', value: string): string {
  return hash('sha256', `${field} ${value}`, 'base64url').slice(0, TAG_LENGTH);
}

/** The tags under which to look for a filter's challenges, until one has a match. */
export function tagsToSearch({ email, userId = '', reference }: ChallengeFilter): string[] {
  if (email !== undefined) return [tagOf('email', email)];
  // Records of 0.3 and 0.4 have no link tag, so the user's tag comes after it.
  return [
    ...(reference === undefined ? [] : [linkTag(userId, reference)]),
    tagOf('userId', userId),
  ];
}

/** The lines for some fields. The others stay empty. */
export function encodeFields(fields: Partial<ChallengeState>): string {
  return linesOf(fields).join('\n');
}

export function encodeChallenge(challenge: ChallengeState): string {
  const { id, email, userId, reference } = challenge;
  const userTags = userId === null ? '' : tagOf('userId', userId) + linkTag(userId, reference);
  const lines = linesOf(challenge);
  lines[TAGS_LINE - 1] = tagOf('email', email) + userTags;
  lines[ID_LINE - 1] = base64url(id).slice(ID_LENGTH);
  return lines.join('\n');
}

export function decodeChallenge(idStart: string, record: string): ChallengeState {
  const lines = record.split('\n');
  const id = Buffer.from(`${idStart}${lines[ID_LINE - 1]}`, 'base64url').toString('hex');
  const challenge: Record<string, unknown> = { id };
  for (const field of FIELDS) {
    const line = lines[LINE[field] - 1];
    challenge[field] = line && line !== NULL ? JSON.parse(line) : null;
  }
  return challenge as unknown as ChallengeState;
}

/** A mailbox is stored as two lines: its revision, and its state as JSON. */
export function encodeMailbox(mailbox: StoredMailbox): string {
  const { revision, sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt } = mailbox;
  return `${revision}\n${JSON.stringify([sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt])}`;
}

export function decodeMailbox(id: string, record: string): StoredMailbox {
  const [revision = '', state = ''] = record.split('\n');
  const [sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt] = JSON.parse(state);
  return { id, revision, sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt };
}

function linkTag(userId: string, reference: string): string {
  return tagOf('link', `${reference} ${userId}`);
}

function linesOf(fields: Partial<ChallengeState>): string[] {
  const lines = Array<string>(LINE_COUNT).fill('');
  for (const field of FIELDS) {
    const value = fields[field];
    if (value !== undefined) lines[LINE[field] - 1] = value === null ? NULL : JSON.stringify(value);
  }
  return lines;
}
