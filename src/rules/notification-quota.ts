import { EmailVerificationException } from '../common/email-verification.exception';
import { opensAt, within, type MailboxState, type Send } from './mailbox';
import { DAY, secondsUntil } from './time';

const PER_DAY = 10;
const PER_INVITER_PER_DAY = 3;

/** Short digests of a notification's id, and of its inviter. */
export interface NotificationTags {
  notificationTag: string;
  /** The tag to store, then those under older peppers. Empty for a security notice. */
  inviterTags: readonly string[];
}

/** Counts one more notification in the row of its type and recipient, or throws `send_limit`. */
export function chargeNotification(
  row: MailboxState,
  { notificationTag, inviterTags }: NotificationTags,
  now: number,
): MailboxState {
  const sends = within(row.sends, DAY, now);
  const ofInviter = sends.filter(([, tag]) => inviterTags.includes(tag));
  const wait = secondsUntil(
    Math.max(opensAt(sends, PER_DAY, DAY), opensAt(ofInviter, PER_INVITER_PER_DAY, DAY)),
    now,
  );
  if (wait > 0) {
    throw new EmailVerificationException('send_limit', {
      message: 'This address has had too many of these emails today. Try again later.',
      details: { retry_after: wait },
    });
  }
  const send: Send = [now, inviterTags[0] ?? '', notificationTag];
  return { ...row, sends: [...sends, send] };
}
