import { Inject, Injectable } from '@nestjs/common';
import { logUnexpected } from '../common/logger';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { refundSend, tagOf } from '../rules/mailbox';
import { mailboxName } from '../rules/mailbox-name';
import { chargeNotification } from '../rules/notification-quota';
import { MailboxRepository, type MailboxIds } from '../storage/mailbox.repository';

/** A notification's `purpose` is its type. */
type NotificationKey = Pick<ChallengeState, 'id' | 'email' | 'purpose'>;

/** Counts notifications. Each type has rows of its own, apart from the other types and from codes. */
@Injectable()
export class NotificationQuota {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly mailboxes: MailboxRepository,
  ) {}

  /** Counts one notification, or throws `send_limit` and counts nothing. */
  async charge(key: NotificationKey, invitedBy: string | undefined, now: number): Promise<void> {
    // With the mailbox in the digest, one inviter's rows cannot be linked to each other.
    const inviter = invitedBy
      ? this.settings.keyring.digests(['inviter', mailboxName(key.email), invitedBy])
      : [];
    const tags = { notificationTag: tagOf(key.id), inviterTags: inviter.map(tagOf) };
    await this.mailboxes.change(this.idsOf(key), (row) => chargeNotification(row, tags, now));
  }

  /** Gives back the notification asked for at `askedAt`. Never rejects. */
  async refundMail(key: NotificationKey, askedAt: number): Promise<void> {
    await this.mailboxes
      .change(this.idsOf(key), (row) => refundSend(row, tagOf(key.id), askedAt))
      .catch(logUnexpected);
  }

  private idsOf({ email, purpose }: NotificationKey): MailboxIds {
    // A security notice is counted by exact address, or an account at `ann+x@` could silence `ann@`.
    const recipient = purpose === 'invitation' ? mailboxName(email) : email;
    return this.settings.keyring.digests(['notifications', purpose, recipient]);
  }
}
