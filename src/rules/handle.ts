import type { ChallengeState } from './challenge-state';
import type { Keyring, Message } from './keyring';

// A handle is a proof, a further token or an email's id. It starts with its challenge's id, so it is found by primary key.
const ENCODED_ID_LENGTH = 43;
const HANDLE = /^[\w-]{59,86}$/;
// 96 bits, and short enough for a header that is never folded.
const MAIL_MARK_DIGITS = 24;

export function handleOf(challengeId: string, rest: string): string {
  return base64url(challengeId) + rest;
}

/** The challenge id at the start of a handle, or undefined if the value is malformed. */
export function challengeIdOfHandle(handle: unknown): string | undefined {
  if (typeof handle !== 'string' || !HANDLE.test(handle)) return undefined;
  return Buffer.from(handle.slice(0, ENCODED_ID_LENGTH), 'base64url').toString('hex');
}

/** The newest email's id. As a keyed digest it needs no storage, and even the token's holder cannot guess it. */
export function mailIdOf({ id, mails }: ChallengeState, keyring: Keyring): string {
  return mailId(id, keyring.digest(mailMessage(id, mails.length - 1)));
}

/** Which of a challenge's emails has this id, or -1. */
export function findMail({ id, mails }: ChallengeState, given: string, keyring: Keyring): number {
  return mails.findIndex((_, index) =>
    keyring.digests(mailMessage(id, index)).some((digest) => mailId(id, digest) === given),
  );
}

export function base64url(hex: string): string {
  return Buffer.from(hex, 'hex').toString('base64url');
}

function mailMessage(challengeId: string, index: number): Message {
  return ['mail', challengeId, String(index)];
}

function mailId(challengeId: string, digest: string): string {
  return handleOf(challengeId, base64url(digest.slice(0, MAIL_MARK_DIGITS)));
}
