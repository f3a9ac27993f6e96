import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/log-unexpected';
import type { Refunds } from '../delivery/refunds';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import type { Client } from '../rules/client';
import { countWrongGuess } from '../rules/guesses';
import {
  chargeSend,
  EMPTY_MAILBOX,
  hasSendOf,
  resetQuotas,
  NETWORK_MARK,
  refundSend,
  refundChallenge,
  type RequesterTags,
  type MailboxState,
} from '../rules/mailbox';
import { mailboxName } from '../rules/mailbox-name';
import { MailboxStore, type MailboxIds } from '../storage/mailbox.store';

const TAG_LENGTH = 16;

type ChallengeKey = Pick<ChallengeState, 'id' | 'email'>;
type Payer = Pick<ChallengeState, 'id' | 'email' | 'trusted'>;

/**
 * Keeps each challenge's account with its mailbox. A charge counts one mail, or throws `cooldown` or
 * `send_limit` and counts nothing. A lost refund errs on the safe side, so refunds never reject.
 *
 * Most addresses are new and verify with one mail, so both ends of that path try a single write
 * before they fall back to reading.
 */
@Injectable()
export class MailboxQuota implements Refunds {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly mailboxes: MailboxStore,
  ) {}

  async chargeFirstMail(challenge: Payer, client: Client, now: number): Promise<MailboxState> {
    const ids = this.idsOf(challenge.email);
    const requester = this.tagsOfRequester(challenge, client);
    const first = chargeSend(EMPTY_MAILBOX, requester, now, this.settings.limits);
    if (await this.mailboxes.create(ids, requester.challengeTag, first)) return first;
    return this.mailboxes.change(ids, (mailbox) =>
      hasSendOf(mailbox, requester.challengeTag)
        ? mailbox
        : chargeSend(mailbox, requester, now, this.settings.limits),
    );
  }

  chargeResend(challenge: Payer, client: Client, now: number): Promise<MailboxState> {
    const requester = this.tagsOfRequester(challenge, client);
    return this.mailboxes.change(this.idsOf(challenge.email), (mailbox) =>
      chargeSend(mailbox, requester, now, this.settings.limits),
    );
  }

  async countWrongGuess(
    { id, email, otpLength }: ChallengeState,
    liveCodes: number,
  ): Promise<void> {
    const guess = {
      challengeTag: tag(id),
      liveCodes,
      isShort: otpLength <= this.settings.otpLength,
    };
    await this.mailboxes.change(this.idsOf(email), (mailbox) =>
      countWrongGuess(mailbox, guess, this.settings.clock()),
    );
  }

  /** Gives back the mail asked for at `askedAt`. */
  async refundMail({ id, email }: ChallengeKey, askedAt: number): Promise<void> {
    await this.mailboxes
      .change(this.idsOf(email), (mailbox) => refundSend(mailbox, tag(id), askedAt))
      .catch(logUnexpected);
  }

  /** Gives back every mail of a verified challenge, and forgives its wrong guesses. */
  async settle({ id, email }: ChallengeKey): Promise<void> {
    const ids = this.idsOf(email);
    try {
      if (await this.mailboxes.deleteIfUnchanged(ids, tag(id))) return;
      await this.mailboxes.change(ids, (mailbox) => refundChallenge(mailbox, tag(id)));
    } catch (error) {
      logUnexpected(error);
    }
  }

  read(email: string): Promise<MailboxState> {
    return this.mailboxes.find(this.idsOf(email));
  }

  async lift(email: string): Promise<void> {
    await this.mailboxes.change(this.idsOf(email), resetQuotas);
  }

  private idsOf(email: string): MailboxIds {
    return this.settings.keyring.digests(['mailbox', mailboxName(email)]);
  }

  private tagsOfRequester(
    { id, email, trusted }: Payer,
    { name, networks }: Client,
  ): RequesterTags {
    // With the mailbox in the digest, one client's rows cannot be linked to each other.
    const tagsOf = (client: string, mark: string): [string, ...string[]] => {
      const [current, ...older] = this.settings.keyring.digests([
        'client',
        mailboxName(email),
        client,
      ]);
      return [tag(mark + current), ...older.map((digest) => tag(mark + digest))];
    };
    // An IPv6 client is its /48. What format 1 stored under its /64 still counts.
    const own = tagsOf(name, '');
    return {
      clientTags: networks ? [...tagsOf(networks[1], NETWORK_MARK), ...own] : own,
      challengeTag: tag(id),
      trusted: trusted === true,
    };
  }
}

function tag(digest: string): string {
  return digest.slice(0, TAG_LENGTH);
}
