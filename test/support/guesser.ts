import { resolveSettings } from '../../src/options/resolve-settings';
import { addResend, openChallenge, requireResendable } from '../../src/rules/challenge';
import { liveDigests } from '../../src/rules/codes';
import {
  abandonMail,
  markFailed,
  newLease,
  scheduleRetry,
  startSendAttempt,
} from '../../src/rules/delivery';
import { countWrongGuess } from '../../src/rules/guesses';
import {
  chargeSend,
  EMPTY_MAILBOX,
  mailboxExpiresAt,
  otpLengthFor,
  refundSend,
} from '../../src/rules/mailbox';
import { checkCode } from '../../src/rules/verification';
import { PEPPER } from './app';

export const YEAR_SECONDS = 365 * 86_400;

const REFUSED = { cause: '', mayHaveArrived: false };
// Every guess misses, and adds the chance that it had.
const NO_MATCH = { digest: () => 'digest', matches: () => false };

/**
 * Someone who guesses at one mailbox through the real rules, with a new client for each mail, both
 * quotas, and the power to make any mail fail or be retried. A move that the rules refuse does nothing.
 */
export class Guesser {
  seconds = 0;
  /** The sum of the chances of all guesses, which is at least the chance that one succeeds. */
  chance = 0;
  /** The short codes that its guesses could have hit, added up. */
  shortChances = 0;
  mailbox = EMPTY_MAILBOX;
  #serial = 0;

  constructor(options = {}) {
    this.policy = { ...resolveSettings({ pepper: PEPPER, ...options }), keyring: NO_MATCH };
  }

  get now() {
    return this.seconds * 1000;
  }

  wait(seconds) {
    this.seconds += seconds;
    const purgeAt = mailboxExpiresAt(this.mailbox, this.policy.mailboxPolicy);
    if (this.now >= purgeAt) this.mailbox = EMPTY_MAILBOX;
  }

  /** Waits until no email is a recent one, since those make codes longer. */
  pause() {
    this.wait(this.policy.mailboxPolicy.guessableSeconds);
  }

  open(trusted = false, purpose = 'verify-email') {
    return this.#move(() => {
      const input = { id: String(this.#serial++), email: 'ann@example.com', purpose, trusted };
      return openChallenge(input, this.#charge(input), this.now, this.policy);
    });
  }

  resend(held) {
    return this.#move(() => {
      const terms = this.#charge(requireResendable(held.challenge, this.now));
      return Object.assign(held, addResend(held.challenge, terms, this.now, this.policy));
    });
  }

  /** Has the newest mail tried again now, which gives it a fresh code with a full life. */
  retry(held) {
    if (held.challenge.delivery !== 'pending') return;
    const due = scheduleRetry(held.challenge, REFUSED, 0, 0, this.policy);
    const start = startSendAttempt(due, { dueBy: Infinity }, this.now, this.policy);
    if (start.step === 'send') held.challenge = start.challenge;
  }

  /** Has the newest mail fail for good. */
  fail(held) {
    if (held.challenge.delivery !== 'pending') return;
    held.challenge = markFailed(abandonMail(held.challenge, held.challenge, REFUSED));
    const { refunded, askedAt } = held.challenge.mails.at(-1);
    if (refunded) this.mailbox = refundSend(this.mailbox, held.challenge.id, askedAt);
  }

  guess(held, count = held.challenge.attemptsRemaining) {
    const { id, otpLength } = held.challenge;
    for (let made = 0; made < count && this.seconds < YEAR_SECONDS; made++) {
      const submission = { token: id, otp: '0'.repeat(otpLength) };
      const check = this.#move(() =>
        checkCode(held.challenge, submission, false, this.now, this.policy),
      );
      if (!check) return;
      this.#score(held.challenge);
      held.challenge = check.challenge;
      this.mailbox = countWrongGuess(this.mailbox, id, check, this.now, this.policy.mailboxPolicy);
    }
  }

  /** Repeats a move at the first moment that the limits allow it. */
  patiently(move) {
    for (;;) {
      const result = move();
      if (result || !this.retryAfter) return result;
      this.wait(this.retryAfter);
    }
  }

  // It reads the challenge and not what the rules report, so that it shows when they count too little.
  #score(challenge) {
    const targets = liveDigests(challenge, this.now).length;
    this.chance += targets / (10 ** challenge.otpLength - this.policy.maxAttempts);
    if (challenge.otpLength === this.policy.otpLength) this.shortChances += targets;
  }

  #charge({ id, trusted }) {
    const requester = { clientTags: [String(this.#serial++)], challengeTag: id, trusted };
    const { mailboxPolicy } = this.policy;
    this.mailbox = chargeSend(this.mailbox, requester, this.now, mailboxPolicy);
    return {
      lease: newLease(null),
      otpLength: otpLengthFor(this.mailbox, this.now, mailboxPolicy),
    };
  }

  #move(move) {
    // A year has a hundred thousand refusals, and their stack traces would take most of the time.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    try {
      return move();
    } catch (error) {
      if (!error.errorCode) throw error;
      this.retryAfter = error.details.retry_after;
      return undefined;
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  }
}
