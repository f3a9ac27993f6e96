import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/log-unexpected';
import { SETTINGS, type Settings } from '../options/settings';
import { newestMail, type ChallengeState } from '../rules/challenge-state';
import {
  chargeSend,
  countWrongGuess,
  EMPTY_MAILBOX,
  refundChallenge,
  refundSend,
  type Asker,
  type MailboxState,
} from '../rules/mailbox';
import { mailboxName } from '../rules/mailbox-name';
import { MailboxStore, type MailboxIds } from './mailbox.store';

const TAG_LENGTH = 16;

type ChallengeKey = Pick<ChallengeState, 'id' | 'email'>;

/**
 * Keeps each challenge's account with its mailbox. Most addresses are new and verify with one mail,
 * so both ends of that path try a single write before they fall back to reading.
 * A lost refund errs on the safe side, so refunds never reject.
 */
@Injectable()
export class MailboxQuota {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly mailboxes: MailboxStore,
  ) {}

  /** Counts one mail, or throws `cooldown` or `send_limit` and counts nothing. */
  async charge({ id, email }: ChallengeKey, client: string, now: number): Promise<MailboxState> {
    const ids = this.idsOf(email);
    // With the mailbox in the digest, one client's rows cannot be linked to each other.
    const [current, ...older] = this.settings.keyring.digests([
      'client',
      mailboxName(email),
      client,
    ]);
    const asker: Asker = { clientTags: [tag(current), ...older.map(tag)], challengeTag: tag(id) };
    const rule = (mailbox: MailboxState): MailboxState =>
      chargeSend(mailbox, asker, now, this.settings.limits);

    const first = rule(EMPTY_MAILBOX);
    return (await this.mailboxes.create(ids, firstRevision(id, now), first))
      ? first
      : this.mailboxes.change(ids, rule);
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
  async refundAll(challenge: ChallengeState): Promise<void> {
    const ids = this.idsOf(challenge.email);
    try {
      if (
        await this.mailboxes.deleteIfUnchanged(
          ids,
          firstRevision(challenge.id, newestMail(challenge).askedAt),
        )
      )
        return;
      await this.mailboxes.change(ids, (mailbox) => refundChallenge(mailbox, tag(challenge.id)));
    } catch (error) {
      logUnexpected(error);
    }
  }

  private idsOf(email: string): MailboxIds {
    return this.settings.keyring.digests(['mailbox', mailboxName(email)]);
  }
}

function tag(digest: string): string {
  return digest.slice(0, TAG_LENGTH);
}

function firstRevision(challengeId: string, askedAt: number): string {
  return `${tag(challengeId)}:${askedAt}`;
}
