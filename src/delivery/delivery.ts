import { withDeadline } from '../common/deadline';
import type { Lease } from '../rules/challenge';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import type { MailSender } from './mail-sender';
import type { SendQueue, Slot } from './send-queue';

const CLOSE_GRACE_MS = 5000;

/** A delivery mode; the class is also its injection token. */
export abstract class Delivery {
  /** The lease to store with a new email. */
  abstract newLease(): Lease;

  /** Takes over an email that has been stored. Resolves with the challenge to respond with. */
  abstract send(mail: OutgoingMail, slot: Slot): Promise<ChallengeState>;

  /** Called when the app has booted. */
  start?(): void;

  /** Called when the app begins to close, while its server still takes requests. */
  stop?(): Promise<void>;

  /** Called when the server has closed. */
  close?(): Promise<void>;
}

/** Gives the emails in flight a few seconds, aborts the rest, and closes the transport. */
export async function drain(queue: SendQueue, mailSender: MailSender): Promise<void> {
  await withDeadline(queue.idle(), CLOSE_GRACE_MS).catch(() => mailSender.abortAll());
  await queue.idle();
  mailSender.closeTransport();
}
