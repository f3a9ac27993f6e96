import { resolveSettings } from '../../src/options/resolve-settings';
import { addResend, applyGuess, openChallenge, requireResendable } from '../../src/rules/challenge';
import { hasLiveCode } from '../../src/rules/codes';
import {
  abandonMail,
  markFailed,
  newLease,
  scheduleRetry,
  startTry,
} from '../../src/rules/delivery';
import {
  chargeSend,
  countWrongGuess,
  EMPTY_MAILBOX,
  isEscalated,
  refundSend,
} from '../../src/rules/mailbox';
import { PEPPER } from './app';

export const YEAR_SECONDS = 365 * 86_400;

/**
 * Someone who guesses at one mailbox through the real rules, with a new client for each mail and the
 * power to make any mail fail or be retried. A move that the rules refuse does nothing.
 */
export class Guesser {
  seconds = 0;
  /** The sum of the chances of all guesses, which is at least the chance that one succeeds. */
  chance = 0;
  mailbox = EMPTY_MAILBOX;
  #serial = 0;

  constructor(options = {}) {
    this.policy = resolveSettings({ pepper: PEPPER, ...options });
  }

  get now() {
    return this.seconds * 1000;
  }

  get escalated() {
    return isEscalated(this.mailbox, this.now, this.policy.limits);
  }

  wait(seconds) {
    this.seconds += seconds;
  }

  waitUntilForgotten() {
    this.seconds = Math.max(this.seconds, this.mailbox.lastWrongGuessAt / 1000 + 30 * 86_400);
  }

  open() {
    return this.#move(() => {
      const id = String(this.#serial++);
      this.#charge(id);
      const input = {
        id,
        email: 'ann@example.com',
        purpose: 'p',
        userId: null,
        locale: 'en',
        decoy: false,
        escalated: this.escalated,
      };
      return { ...openChallenge(input, newLease(null), this.now, this.policy), codes: [] };
    });
  }

  resend(held) {
    return this.#move(() => {
      this.#charge(requireResendable(held.challenge, this.now).id);
      held.codes.push(held.otp);
      return Object.assign(held, addResend(held.challenge, newLease(null), this.now, this.policy));
    });
  }

  /** Has the newest mail tried again now, which gives it a fresh code with a full life. */
  retry(held) {
    if (held.challenge.delivery !== 'pending') return;
    const start = startTry(
      scheduleRetry(held.challenge, 0, 0, this.policy),
      { dueBy: Infinity },
      this.now,
      this.policy,
    );
    if (start.step === 'send') Object.assign(held, { challenge: start.challenge, otp: start.otp });
  }

  /** Has the newest mail fail for good. */
  fail(held) {
    if (held.challenge.delivery !== 'pending') return;
    held.challenge = markFailed(abandonMail(held.challenge, held.challenge.mails.length - 1));
    const { refunded, askedAt } = held.challenge.mails.at(-1);
    if (refunded) this.mailbox = refundSend(this.mailbox, held.challenge.id, askedAt);
  }

  guess(held, count = Infinity) {
    const { otpLength } = held.challenge;
    const miss = ['0', '1', '2', '3']
      .map((digit) => digit.repeat(otpLength))
      .find((code) => ![held.otp, ...held.codes].includes(code));
    for (let made = 0; made < count && this.seconds < YEAR_SECONDS; made++) {
      const next = this.#move(() => applyGuess(held.challenge, miss, this.now, this.policy));
      if (!next) return;
      const liveCodes = held.challenge.mails.filter((mail) => hasLiveCode(mail, this.now)).length;
      this.chance += liveCodes / (10 ** otpLength - this.policy.maxAttempts);
      held.challenge = next;
      this.mailbox = countWrongGuess(this.mailbox, this.now);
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

  #charge(challengeTag) {
    const asker = { clientTags: [String(this.#serial++)], challengeTag };
    this.mailbox = chargeSend(this.mailbox, asker, this.now, this.policy.limits);
  }

  #move(move) {
    try {
      return move();
    } catch (error) {
      if (!error.errorCode) throw error;
      this.retryAfter = error.details.retry_after;
      return undefined;
    }
  }
}
