import type { HostContext } from '../protocol/challenge.types';
import { newMail, type Lease } from './challenge';
import type { ChallengeState, OutgoingMail } from './challenge-state';
import { newReference } from './secrets';
import { DAY, HOUR } from './time';

export const NOTIFICATION_RETRY_MS = DAY;
// The extra hour leaves time to record a failure, and for a bounce of the last attempt.
const KEPT_MS = NOTIFICATION_RETRY_MS + HOUR;

/** What an email without a code says. A `link` is stored readable, so it must hold no secret. */
export type Notification =
  | {
      type: 'password-changed';
      /** Where to get help. */
      link?: string;
      newEmail?: undefined;
      invitedBy?: undefined;
    }
  | {
      type: 'email-changed';
      /** Where to get help. */
      link?: string;
      /** The address that the account uses now. */
      newEmail: string;
      invitedBy?: undefined;
    }
  | {
      type: 'invitation';
      /** Where to accept. */
      link: string;
      newEmail?: undefined;
      /** The inviter's name or address: plain text on one line, of up to 254 characters. */
      invitedBy: string;
    };

/** A notification with the app's own `context`. */
export interface NotificationContent {
  notification: Notification;
  context: HostContext;
}

export type NewNotification = NotificationContent &
  Pick<ChallengeState, 'id' | 'email' | 'userId' | 'locale'>;

/** Whether it warns the owner of a change, so that nothing which others do may stop it. */
export function isSecurityNotice({ type }: Notification): boolean {
  return type !== 'invitation';
}

/**
 * Makes the record of a notification. It has a challenge's shape, so that it shares the outbox and needs
 * no migration. It is locked, and has neither a token nor a code, so every earlier release gives it up.
 */
export function openNotification(
  { id, email, userId, locale, notification, context }: NewNotification,
  lease: Lease,
  now: number,
): OutgoingMail {
  const challenge: ChallengeState = {
    id,
    version: 1,
    email,
    purpose: notification.type,
    userId,
    locale,
    reference: newReference(),
    decoy: false,
    otpLength: 0,
    status: 'locked',
    attemptsRemaining: 0,
    resendsRemaining: 0,
    mails: [{ ...newMail(now), notification: true }],
    tokenExpiresAt: now,
    delivery: 'pending',
    deliveryTries: 0,
    ...lease,
    verifiedAt: null,
    proofDigest: null,
    proofExpiresAt: null,
    proofUsed: false,
    purgeAt: now + KEPT_MS,
    trusted: false,
    notice: null,
    // On MySQL, `context` is the only JSON column that is sure to hold any character.
    context: { notification, context } satisfies NotificationContent,
    idempotencyDigest: null,
    hookBeats: null,
  };
  return { challenge, otp: '' };
}

/** Whether a stored record is a notification, and not a challenge. */
export function isNotification({ mails }: ChallengeState): boolean {
  return mails[0]?.notification === true;
}

/** What a stored notification says, or undefined for a challenge. */
export function notificationIn(record: ChallengeState): NotificationContent | undefined {
  return isNotification(record) ? (record.context as NotificationContent) : undefined;
}
