import { EmailVerificationException } from '../common/email-verification.exception';
import {
  chooseOtpLength,
  forgiveGuesses,
  guessesExpireAt,
  NO_GUESSES,
  type GuessState,
} from './guesses';
import type { Limits, Policy, SendWindows } from './policy';
import { DAY, HOUR, SECOND, secondsUntil } from './time';

// More sends than these three together would not fit in a MySQL text column.
const MAX_SENDS_KEPT = 1000;
const MAX_TRUSTED_SENDS_KEPT = 100;
const MAX_LIFTED_SENDS_KEPT = 50;
// A retry can make a code one lifetime after the request, and that code lives one more. The third is a margin.
const GUESSABLE_CODE_LIFETIMES = 3;

/** The quota that an email counts against, if not the ordinary one. After `reset` it is `lifted`: none. */
type Quota = 'trusted' | 'lifted';

/** An email that a mailbox remembers. A tuple, since a row holds a day of them. */
export type Send = [at: number, clientTag: string, challengeTag: string, quota?: Quota];

/** Starts the tag of an IPv6 /48. Every other tag is all hex. */
export const NETWORK_MARK = 'n';

export interface MailboxState extends GuessState {
  sends: Send[];
}

/** Who asks for an email, as short digests. */
export interface RequesterTags {
  /** The tag to store, then the others that this client may be stored under. */
  clientTags: readonly [string, ...string[]];
  challengeTag: string;
  trusted: boolean;
}

export const EMPTY_MAILBOX: MailboxState = { sends: [], ...NO_GUESSES };

/**
 * Counts one more email, or throws `cooldown` or `send_limit` with the wait that clears every limit.
 * A trusted request whose quota is used up falls back to the ordinary one.
 */
export function chargeSend(
  mailbox: MailboxState,
  requester: RequesterTags,
  now: number,
  limits: Limits,
): MailboxState {
  const sends = within(mailbox.sends, DAY, now);
  const { clientTags, challengeTag } = requester;
  const [ordinary, trusted] = [sendsOfQuota(sends, false), sendsOfQuota(sends, true)];
  const byClient = ordinary.filter(([, clientTag]) => clientTags.includes(clientTag));
  const trustedOpensAt = requester.trusted
    ? bothOpenAt(trusted, limits.trusted, MAX_TRUSTED_SENDS_KEPT)
    : Infinity;
  const ordinaryOpensAt = Math.max(
    bothOpenAt(byClient, limits.perClient),
    bothOpenAt(ordinary, limits.perMailbox),
    householdOpensAt(ordinary, byClient, requester, limits.perMailbox),
  );
  const quotaOpensAt = Math.min(trustedOpensAt, ordinaryOpensAt);
  const usesTrusted = trustedOpensAt <= Math.max(now, ordinaryOpensAt);

  // Ordinary emails do not pace the trusted quota, or a stranger on the owner's network could.
  const paced = [...(requester.trusted ? trusted : []), ...(usesTrusted ? [] : ordinary)].filter(
    ([, clientTag]) => clientTags.includes(clientTag),
  );
  const ofChallenge = sends.filter(
    ([, , tag, quota]) => tag === challengeTag && quota !== 'lifted',
  );
  // Without the test for 0, a racing process whose clock is a moment ahead would impose a cooldown.
  const cooldownEndsAt =
    limits.cooldownSeconds > 0
      ? opensAt([...paced, ...ofChallenge], 1, limits.cooldownSeconds * SECOND)
      : now;

  const wait = secondsUntil(Math.max(quotaOpensAt, cooldownEndsAt), now);
  if (wait > 0) {
    throw new EmailVerificationException(now < quotaOpensAt ? 'send_limit' : 'cooldown', {
      details: { retry_after: wait },
    });
  }
  const send: Send = usesTrusted
    ? [now, clientTags[0], challengeTag, 'trusted']
    : [now, clientTags[0], challengeTag];
  return { ...mailbox, sends: [...sends, send] };
}

/** Whether a challenge's latest email was charged to the trusted quota. */
export function usedTrustedQuota({ sends }: MailboxState, challengeTag: string): boolean {
  return sends.findLast(([, , tag]) => tag === challengeTag)?.[3] === 'trusted';
}

/** Whether these limits let one household, with an IPv4 and an IPv6 address, use up a mailbox's quota. */
export function householdCanExhaust({ perClient, perMailbox }: Limits): boolean {
  // One address takes all that `perClient` allows, and the other then takes one more.
  return (
    perClient.hour + 1 >= perMailbox.hour ||
    perClient.day + 1 >= Math.min(perMailbox.day, MAX_SENDS_KEPT)
  );
}

/** The length of the code for the email that was just charged. */
export function otpLengthFor(charged: MailboxState, now: number, policy: Policy): number {
  const recent = within(
    charged.sends,
    GUESSABLE_CODE_LIFETIMES * policy.otpTtlSeconds * SECOND,
    now,
  );
  return chooseOtpLength(charged, recent.length, now, policy);
}

export function hasSendOf(mailbox: MailboxState, challengeTag: string): boolean {
  return mailbox.sends.some(([, , tag]) => tag === challengeTag);
}

/** Stops counting one email. */
export function refundSend(
  mailbox: MailboxState,
  challengeTag: string,
  askedAt: number,
): MailboxState {
  const index = mailbox.sends.findIndex(([at, , tag]) => tag === challengeTag && at === askedAt);
  return index < 0 ? mailbox : { ...mailbox, sends: mailbox.sends.toSpliced(index, 1) };
}

/** Stops counting the emails and the wrong guesses of a verified challenge. */
export function refundChallenge(mailbox: MailboxState, challengeTag: string): MailboxState {
  const forgiven = forgiveGuesses(mailbox, challengeTag);
  if (!hasSendOf(mailbox, challengeTag)) return forgiven;
  return { ...forgiven, sends: mailbox.sends.filter(([, , tag]) => tag !== challengeTag) };
}

/** Frees all quota. The latest emails stay listed, since their codes can still be guessed. */
export function resetQuotas(mailbox: MailboxState): MailboxState {
  if (mailbox.sends.length === 0) return mailbox;
  const latest = mailbox.sends.slice(-MAX_LIFTED_SENDS_KEPT);
  return { ...mailbox, sends: latest.map(([at, , tag]) => [at, '', tag, 'lifted']) };
}

/** The emails that count, and the seconds until the ordinary quota admits a new client. */
export function describeQuota(
  { sends }: MailboxState,
  now: number,
  limits: Limits,
): { mailsLastHour: number; mailsLastDay: number; retryAfter: number } {
  const counted = sends.filter(([, , , quota]) => quota !== 'lifted');
  return {
    mailsLastHour: within(counted, HOUR, now).length,
    mailsLastDay: within(counted, DAY, now).length,
    retryAfter: secondsUntil(bothOpenAt(sendsOfQuota(sends, false), limits.perMailbox), now),
  };
}

/** Merges two rows of one mailbox. It may run twice, so it keeps the higher guess count and not the sum. */
export function mergeMailboxes(first: MailboxState, second: MailboxState): MailboxState {
  const known = new Set(first.sends.map(String));
  const weight = ({ wrongGuesses, guessLog }: MailboxState): number =>
    wrongGuesses + (guessLog?.short ?? 0);
  return {
    ...(weight(second) > weight(first) ? second : first),
    sends: [...first.sends, ...second.sends.filter((send) => !known.has(String(send)))],
  };
}

/** When every email and guess in the state has expired. */
export function mailboxExpiresAt(mailbox: MailboxState): number {
  return Math.max(guessesExpireAt(mailbox), ...mailbox.sends.map(([at]) => at + DAY));
}

function sendsOfQuota(sends: Send[], trusted: boolean): Send[] {
  return sends.filter(([, , , quota]) => quota === (trusted ? 'trusted' : undefined));
}

function within(sends: Send[], length: number, now: number): Send[] {
  return sends.filter(([at]) => now < at + length);
}

/**
 * A household has an IPv4 address and an IPv6 network, and we cannot tell which belong together. So
 * no such pair may fill a window: its last email is kept for a client that has had none in it.
 */
function householdOpensAt(
  sends: Send[],
  byClient: Send[],
  requester: RequesterTags,
  limits: SendWindows,
): number {
  if (byClient.length === 0) return -Infinity;
  const isIpv6 = (tag: string): boolean => tag.startsWith(NETWORK_MARK);
  const partners = sends
    .map(([, tag]) => tag)
    .filter(
      (tag) =>
        isIpv6(tag) !== isIpv6(requester.clientTags[0]) && !requester.clientTags.includes(tag),
    );
  const waits = [...new Set(partners)].flatMap((partner) => {
    const pair = [...byClient, ...sends.filter(([, tag]) => tag === partner)];
    const pairOpensAt = (limit: number, length: number): number =>
      Math.min(opensAt(pair, Math.max(1, limit - 1), length), opensAt(byClient, 1, length));
    return [pairOpensAt(limits.hour, HOUR), pairOpensAt(Math.min(limits.day, MAX_SENDS_KEPT), DAY)];
  });
  return Math.max(...waits);
}

function bothOpenAt(
  sends: Send[],
  { hour, day }: SendWindows,
  most: number = MAX_SENDS_KEPT,
): number {
  return Math.max(opensAt(sends, hour, HOUR), opensAt(sends, Math.min(day, most), DAY));
}

/** When a sliding window first has room for one more send. */
function opensAt(sends: Send[], limit: number, length: number): number {
  if (sends.length < limit) return -Infinity;
  const times = sends.map(([at]) => at).toSorted((a, b) => a - b);
  return (times.at(-limit) ?? -Infinity) + length;
}
