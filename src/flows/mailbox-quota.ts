import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/log-unexpected';
import type { Refunds } from '../delivery/refunds';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import {
  chargeSend,
  countWrongGuess,
  EMPTY_MAILBOX,
  hasSendOf,
  refundChallenge,
  refundSend,
  type Asker,
  type MailboxState,
} from '../rules/mailbox';
import { mailboxName } from '../rules/mailbox-name';
import { MailboxStore, type MailboxIds } from '../storage/mailbox.store';

const TAG_LENGTH = 16;

type ChallengeKey = Pick<ChallengeState, 'id' | 'email'>;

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

  async chargeFirstMail(
    challenge: ChallengeKey,
    client: string,
    now: number,
  ): Promise<MailboxState> {
    const ids = this.idsOf(challenge.email);
    const asker = this.askerOf(challenge, client);
    const first = chargeSend(EMPTY_MAILBOX, asker, now, this.settings.limits);
    if (await this.mailboxes.create(ids, asker.challengeTag, first)) return first;
    return this.mailboxes.change(ids, (mailbox) =>
      hasSendOf(mailbox, asker.challengeTag)
        ? mailbox
        : chargeSend(mailbox, asker, now, this.settings.limits),
    );
  }

  chargeResend(challenge: ChallengeKey, client: string, now: number): Promise<MailboxState> {
    const asker = this.askerOf(challenge, client);
    return this.mailboxes.change(this.idsOf(challenge.email), (mailbox) =>
      chargeSend(mailbox, asker, now, this.settings.limits),
    );
  }

  async countWrongGuess({ email }: ChallengeKey, now: number): Promise<void> {
    await this.mailboxes.change(this.idsOf(email), (mailbox) => countWrongGuess(mailbox, now));
  }

  /** Gives back the mail asked for at `askedAt`. */
  async refundMail({ id, email }: ChallengeKey, askedAt: number): Promise<void> {
    await this.mailboxes
      .change(this.idsOf(email), (mailbox) => refundSend(mailbox, tag(id), askedAt))
      .catch(logUnexpected);
  }

  /** Gives back every mail of a verified challenge. */
  async refundAll({ id, email }: ChallengeKey): Promise<void> {
    const ids = this.idsOf(email);
    try {
      if (await this.mailboxes.deleteIfUnchanged(ids, tag(id))) return;
      await this.mailboxes.change(ids, (mailbox) => refundChallenge(mailbox, tag(id)));
    } catch (error) {
      logUnexpected(error);
    }
  }

  private idsOf(email: string): MailboxIds {
    return this.settings.keyring.digests(['mailbox', mailboxName(email)]);
  }

  // With the mailbox in the digest, one client's rows cannot be linked to each other.
  private askerOf({ id, email }: ChallengeKey, client: string): Asker {
    const [current, ...older] = this.settings.keyring.digests([
      'client',
      mailboxName(email),
      client,
    ]);
    return { clientTags: [tag(current), ...older.map(tag)], challengeTag: tag(id) };
  }
}

function tag(digest: string): string {
  return digest.slice(0, TAG_LENGTH);
}
