import { EmailVerificationException } from '../common/email-verification.exception';
import {
  chooseOtpLength,
  forgiveGuesses,
  guessesExpireAt,
  NO_GUESSES,
  type GuessState,
} from './guesses';
import type { Lifetimes, Limits, MailboxPolicy, SendWindows } from './policy';
import { DAY, HOUR, SECOND, secondsUntil } from './time';

const TAG_LENGTH = 16;
// More sends than these three together would not fit in a MySQL text column.
const MAX_SENDS_KEPT = 1000;
const MAX_TRUSTED_SENDS_KEPT = 100;
// These count against no quota, and only make codes longer. 41 do that under any settings.
const MAX_UNCOUNTED_SENDS_KEPT = 50;

/** The quota that an email counts against, if not the ordinary one. After `reset` it is `lifted`: none. */
type Quota = 'trusted' | 'lifted';

/** An email that a mailbox remembers. A tuple, since a row holds a day of them or more. */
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

/** For how long after its request an email with any of these lifetimes may have a live code. */
export function longestGuessable(lifetimes: Lifetimes[]): number {
  // The last retry makes a code with a whole lifetime. The second `retrySeconds` is a margin.
  return Math.max(
    ...lifetimes.map(({ retrySeconds, otpTtlSeconds }) => 2 * retrySeconds + otpTtlSeconds),
  );
}

/**
 * Counts one more email, or throws `cooldown` or `send_limit` with the wait that clears every limit.
 * A trusted request whose quota is used up falls back to the ordinary one.
 */
export function chargeSend(
  mailbox: MailboxState,
  requester: RequesterTags,
  now: number,
  policy: MailboxPolicy,
): MailboxState {
  const { limits } = policy;
  const sends = within(mailbox.sends, DAY, now);
  const { quotaOpensAt, usesTrusted } = chooseQuota(sends, requester, now, limits);
  const cooldownEndsAt = cooldownEnd(sends, requester, usesTrusted, limits);

  const wait = secondsUntil(Math.max(quotaOpensAt, cooldownEndsAt), now);
  if (wait > 0) {
    throw new EmailVerificationException(now < quotaOpensAt ? 'send_limit' : 'cooldown', {
      details: { retry_after: wait },
    });
  }
  const { clientTags, challengeTag } = requester;
  const send: Send = usesTrusted
    ? [now, clientTags[0], challengeTag, 'trusted']
    : [now, clientTags[0], challengeTag];
  return { ...mailbox, sends: [...sendsToKeep(mailbox.sends, now, policy), send] };
}

/** Whether an error is the refusal of `chargeSend`. */
export function isMailboxLimit(
  error: unknown,
): error is EmailVerificationException & { errorCode: 'cooldown' | 'send_limit' } {
  return (
    error instanceof EmailVerificationException &&
    (error.errorCode === 'cooldown' || error.errorCode === 'send_limit')
  );
}

/** Whether a challenge's latest email was charged to the trusted quota. */
export function usedTrustedQuota({ sends }: MailboxState, challengeTag: string): boolean {
  const latest = sends.findLast(([, , tag]) => tag === challengeTag);
  return latest !== undefined && quotaOf(latest) === 'trusted';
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
export function otpLengthFor(charged: MailboxState, now: number, policy: MailboxPolicy): number {
  const recent = within(charged.sends, policy.guessableSeconds * SECOND, now);
  return chooseOtpLength(charged, recent.length, now, policy);
}

/** The short form in which a mailbox stores a digest. */
export function tagOf(digest: string): string {
  return digest.slice(0, TAG_LENGTH);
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
  const latest = mailbox.sends.slice(-MAX_UNCOUNTED_SENDS_KEPT);
  return { ...mailbox, sends: latest.map(([at, , tag]) => [at, '', tag, 'lifted']) };
}

/** The emails that count, and the seconds until the ordinary quota admits a new client. */
export function describeQuota(
  { sends }: MailboxState,
  now: number,
  limits: Limits,
): { mailsLastHour: number; mailsLastDay: number; retryAfter: number } {
  const counted = sendsThatCount(sends);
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
export function mailboxExpiresAt(mailbox: MailboxState, policy: MailboxPolicy): number {
  const memory = sendMemory(policy);
  return Math.max(guessesExpireAt(mailbox), ...mailbox.sends.map(([at]) => at + memory));
}

/** An email is remembered for as long as it counts against a quota, or its code can be alive. */
function sendMemory({ guessableSeconds }: MailboxPolicy): number {
  return Math.max(DAY, guessableSeconds * SECOND);
}

function sendsToKeep(sends: Send[], now: number, policy: MailboxPolicy): Send[] {
  const remembered = within(sends, sendMemory(policy), now);
  const counted = new Set(within(sendsThatCount(remembered), DAY, now));
  const uncounted = remembered.filter((send) => !counted.has(send));
  const surplus = new Set(uncounted.slice(0, -MAX_UNCOUNTED_SENDS_KEPT));
  return remembered.filter((send) => !surplus.has(send));
}

/** Which quota pays for the next email, and when that quota has room for it. */
function chooseQuota(
  sends: Send[],
  requester: RequesterTags,
  now: number,
  limits: Limits,
): { quotaOpensAt: number; usesTrusted: boolean } {
  const ordinary = sendsOfQuota(sends, false);
  const byClient = sendsOfClient(ordinary, requester);
  const ordinaryOpensAt = Math.max(
    bothOpenAt(byClient, limits.perClient),
    bothOpenAt(ordinary, limits.perMailbox),
    householdOpensAt(ordinary, byClient, requester, limits.perMailbox),
  );
  const trustedOpensAt = requester.trusted
    ? bothOpenAt(sendsOfQuota(sends, true), limits.trusted, MAX_TRUSTED_SENDS_KEPT)
    : Infinity;
  return {
    quotaOpensAt: Math.min(trustedOpensAt, ordinaryOpensAt),
    usesTrusted: trustedOpensAt <= Math.max(now, ordinaryOpensAt),
  };
}

/** When the cooldown after the latest email of this client, or of this challenge, is over. */
function cooldownEnd(
  sends: Send[],
  requester: RequesterTags,
  usesTrusted: boolean,
  { cooldownSeconds }: Limits,
): number {
  // With no cooldown, skip this: another process's clock may be ahead.
  if (cooldownSeconds === 0) return -Infinity;
  const trusted = requester.trusted ? sendsOfQuota(sends, true) : [];
  // Ordinary emails do not pace the trusted quota, or a stranger on the owner's network could.
  const ordinary = usesTrusted ? [] : sendsOfQuota(sends, false);
  const ofClient = sendsOfClient([...trusted, ...ordinary], requester);
  const ofChallenge = sendsThatCount(sends).filter(([, , tag]) => tag === requester.challengeTag);
  return opensAt([...ofClient, ...ofChallenge], 1, cooldownSeconds * SECOND);
}

function quotaOf([_at, _clientTag, _challengeTag, quota]: Send): Quota | undefined {
  return quota;
}

function sendsThatCount(sends: Send[]): Send[] {
  return sends.filter((send) => quotaOf(send) !== 'lifted');
}

function sendsOfClient(sends: Send[], { clientTags }: RequesterTags): Send[] {
  return sends.filter(([, clientTag]) => clientTags.includes(clientTag));
}

function sendsOfQuota(sends: Send[], trusted: boolean): Send[] {
  return sends.filter((send) => quotaOf(send) === (trusted ? 'trusted' : undefined));
}

export function within(sends: Send[], length: number, now: number): Send[] {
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
export function opensAt(sends: Send[], limit: number, length: number): number {
  if (sends.length < limit) return -Infinity;
  const times = sends.map(([at]) => at).toSorted((a, b) => a - b);
  return (times.at(-limit) ?? -Infinity) + length;
}
