import { withDeadline } from '../common/deadline';
import { EmailVerificationException } from '../common/email-verification.exception';
import { OutageLog } from '../common/outage-log';
import type { Settings } from '../options/settings';
import type { Lease } from '../rules/challenge';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import { SendQueue, type Sender } from './send-queue';
import type { MailSender } from './mail-sender';

const CLOSE_GRACE_MS = 5000;

/** What both delivery modes share: a bounded backlog, bounded concurrency and a bounded close. */
export abstract class Delivery {
  protected closing = false;
  private readonly backlog: SendQueue;
  // Trusted mail has room of its own, which no flood can fill.
  private readonly pending = { trusted: 0, other: 0 };
  private readonly overload = new OutageLog();

  protected constructor(
    protected readonly settings: Settings,
    protected readonly mailSender: MailSender,
  ) {
    this.backlog = new SendQueue(settings.delivery.concurrency);
  }

  /**
   * Finds room for a mail, has `issue` charge and store it, and sends it. Room comes first, so that
   * a refusal costs no quota. Resolves with the challenge to answer with.
   */
  async dispatch(
    sender: Sender,
    issue: (lease: Lease) => Promise<OutgoingMail>,
  ): Promise<ChallengeState> {
    if (!this.hasRoomFor(sender)) {
      this.overload.report(
        'Requests are being refused: the mail backlog has reached delivery.maxPending.',
      );
      throw new EmailVerificationException('mail_unavailable');
    }
    return this.deliver(await this.takingRoom(sender, () => issue(this.newLease())), sender);
  }

  async close(): Promise<void> {
    this.closing = true;
    await withDeadline(this.backlog.idle(), CLOSE_GRACE_MS).catch(() => this.mailSender.abortAll());
    await this.backlog.idle();
    this.mailSender.closeTransport();
  }

  protected hasRoomFor({ trusted }: Sender): boolean {
    return this.pending[trusted ? 'trusted' : 'other'] < this.settings.delivery.maxPending;
  }

  /** Runs `task` when the sender's turn comes. */
  protected inTurn<T>(sender: Sender, task: (waited: boolean) => Promise<T>): Promise<T> {
    return this.takingRoom(sender, () => this.backlog.run(sender, task));
  }

  protected abstract newLease(): Lease;

  protected abstract deliver(mail: OutgoingMail, sender: Sender): Promise<ChallengeState>;

  private async takingRoom<T>({ trusted }: Sender, work: () => Promise<T>): Promise<T> {
    const lane = trusted ? 'trusted' : 'other';
    this.pending[lane]++;
    try {
      return await work();
    } finally {
      this.pending[lane]--;
    }
  }
}
