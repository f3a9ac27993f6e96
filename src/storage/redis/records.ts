import { hash } from 'node:crypto';
import type { ChallengeState } from '../../rules/challenge-state';
import type { StoredMailbox } from '../store';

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

export const ID_LENGTH = 43;
export const TAG_LENGTH = 8;

/**
 * A challenge is stored as lines: its tags, then one JSON value for each field. Lua can so compare and
 * replace a field without parsing it. These are the line numbers. Never change one; add at the end.
 */
export const LINE = {
  version: 2,
  email: 3,
  purpose: 4,
  userId: 5,
  locale: 6,
  reference: 7,
  decoy: 8,
  otpLength: 9,
  status: 10,
  attemptsRemaining: 11,
  resendsRemaining: 12,
  mails: 13,
  tokenExpiresAt: 14,
  delivery: 15,
  deliveryTries: 16,
  deliveryLease: 17,
  deliveryDueAt: 18,
  verifiedAt: 19,
  proofDigest: 20,
  proofExpiresAt: 21,
  proofUsed: 22,
  purgeAt: 23,
  trusted: 24,
  notice: 25,
  context: 26,
  idempotencyDigest: 27,
  hookBeats: 28,
} satisfies Record<Exclude<keyof ChallengeState, 'id'>, number>;
const FIELDS = Object.keys(LINE) as (keyof typeof LINE)[];

/** Ids are stored in base64url, which is a third shorter than hex. */
export function shortId(id: string): string {
  return Buffer.from(id, 'hex').toString('base64url');
}

export function longId(id: string): string {
  return Buffer.from(id, 'base64url').toString('hex');
}

/** A short hash by which challenges are found. Two values may share one, so results must be filtered. */
export function tagOf(field: 'email' | 'userId', value: string): string {
  return hash('sha256', `${field} ${value}`, 'base64url').slice(0, TAG_LENGTH);
}

/** The lines for some fields. The others stay empty. */
export function encodeFields(fields: Partial<ChallengeState>): string {
  return `\n${FIELDS.map((field) => JSON.stringify(fields[field])).join('\n')}`;
}

export function encodeChallenge(challenge: ChallengeState): string {
  const { email, userId } = challenge;
  const tags = tagOf('email', email) + (userId === null ? '' : tagOf('userId', userId));
  return tags + encodeFields(challenge);
}

export function decodeChallenge(id: string, record: string): ChallengeState {
  const lines = record.split('\n');
  const challenge: Record<string, unknown> = { id };
  for (const field of FIELDS) challenge[field] = JSON.parse(lines[LINE[field] - 1] || 'null');
  return challenge as unknown as ChallengeState;
}

/** A mailbox is stored as two lines: its revision, and its state as JSON. */
export function encodeMailbox(mailbox: StoredMailbox): string {
  const { revision, sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt } = mailbox;
  return `${revision}\n${JSON.stringify([sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt])}`;
}

export function decodeMailbox(id: string, record: string): StoredMailbox {
  const [revision, state = ''] = record.split('\n');
  const [sends, wrongGuesses, lastWrongGuessAt, guessLog, purgeAt] = JSON.parse(state) as unknown[];
  return {
    id,
    revision,
    sends,
    wrongGuesses,
    lastWrongGuessAt,
    guessLog,
    purgeAt,
  } as StoredMailbox;
}
