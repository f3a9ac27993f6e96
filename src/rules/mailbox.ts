import { EmailVerificationException } from '../common/email-verification.exception';
import type { PerPepper } from './keyring';
import type { Limits } from './policy';
import { DAY, HOUR, SECOND, secondsUntil } from './time';

const WRONG_GUESS_MEMORY = 30 * DAY;
// More sends than this would not fit in a MySQL text column.
const MAX_SENDS_KEPT = 1000;

/** A mail that counts against a mailbox's limits. A tuple, since a row holds a day of them. */
export type Send = [at: number, clientTag: string, challengeTag: string];

export interface MailboxState {
  sends: Send[];
  wrongGuesses: number;
  lastWrongGuessAt: number | null;
}

/** Who asks for a mail, as short digests. */
export interface Asker {
  clientTags: PerPepper<string>;
  challengeTag: string;
}

export const EMPTY_MAILBOX: MailboxState = { sends: [], wrongGuesses: 0, lastWrongGuessAt: null };

/** Counts one more mail, or throws `cooldown` or `send_limit` with the wait that clears every limit. */
export function chargeSend(
  mailbox: MailboxState,
  asker: Asker,
  now: number,
  limits: Limits,
): MailboxState {
  const sends = mailbox.sends.filter(([at]) => now < at + DAY);
  const byClient = sends.filter(([, clientTag]) => asker.clientTags.includes(clientTag));
  const ofChallenge = sends.filter(([, , challengeTag]) => challengeTag === asker.challengeTag);

  const windowsOpenAt = Math.max(
    opensAt(byClient, limits.perClient.hour, HOUR),
    opensAt(byClient, limits.perClient.day, DAY),
    opensAt(sends, limits.perMailbox.hour, HOUR),
    opensAt(sends, Math.min(limits.perMailbox.day, MAX_SENDS_KEPT), DAY),
  );
  // Without the test for 0, a racing process whose clock is a moment ahead would impose a cooldown.
  const cooldownEndsAt =
    limits.cooldownSeconds > 0
      ? opensAt([...byClient, ...ofChallenge], 1, limits.cooldownSeconds * SECOND)
      : now;

  const wait = secondsUntil(Math.max(windowsOpenAt, cooldownEndsAt), now);
  if (wait > 0) {
    throw new EmailVerificationException(now < windowsOpenAt ? 'send_limit' : 'cooldown', {
      details: { retry_after: wait },
    });
  }
  return { ...mailbox, sends: [...sends, [now, asker.clientTags[0], asker.challengeTag]] };
}

export function hasSendOf(mailbox: MailboxState, challengeTag: string): boolean {
  return mailbox.sends.some(([, , tag]) => tag === challengeTag);
}

/** Stops counting one mail. */
export function refundSend(
  mailbox: MailboxState,
  challengeTag: string,
  askedAt: number,
): MailboxState {
  const index = mailbox.sends.findIndex(([at, , tag]) => tag === challengeTag && at === askedAt);
  return index < 0 ? mailbox : { ...mailbox, sends: mailbox.sends.toSpliced(index, 1) };
}

/** Stops counting the mails of a verified challenge. Wrong guesses stay: they may be a stranger's. */
export function refundChallenge(mailbox: MailboxState, challengeTag: string): MailboxState {
  const sends = mailbox.sends.filter(([, , tag]) => tag !== challengeTag);
  return sends.length === mailbox.sends.length ? mailbox : { ...mailbox, sends };
}

export function countWrongGuess(mailbox: MailboxState, now: number): MailboxState {
  return { ...mailbox, wrongGuesses: rememberedGuesses(mailbox, now) + 1, lastWrongGuessAt: now };
}

export function isEscalated(mailbox: MailboxState, now: number, limits: Limits): boolean {
  return limits.escalateAfter !== false && rememberedGuesses(mailbox, now) >= limits.escalateAfter;
}

/** When the last thing in the state stops mattering. */
export function forgottenAt(mailbox: MailboxState): number {
  return Math.max(guessesForgottenAt(mailbox), ...mailbox.sends.map(([at]) => at + DAY));
}

/** When a sliding window first has room for one more send. */
function opensAt(sends: Send[], limit: number, length: number): number {
  const oldestThatFills = sends
    .map(([at]) => at)
    .toSorted((a, b) => a - b)
    .at(-limit);
  return oldestThatFills === undefined ? -Infinity : oldestThatFills + length;
}

function rememberedGuesses(mailbox: MailboxState, now: number): number {
  return now < guessesForgottenAt(mailbox) ? mailbox.wrongGuesses : 0;
}

function guessesForgottenAt({ lastWrongGuessAt }: MailboxState): number {
  return lastWrongGuessAt === null ? 0 : lastWrongGuessAt + WRONG_GUESS_MEMORY;
}
