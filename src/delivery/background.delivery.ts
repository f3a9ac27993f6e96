import { setImmediate as nextTurn } from 'node:timers/promises';
import { logUnexpected } from '../common/log-unexpected';
import type { Settings } from '../options/settings';
import type { Lease } from '../rules/challenge';
import type { ChallengeState, OutgoingMail } from '../rules/challenge-state';
import { isOutOfSendAttempts, LEASE_MS, newLease, type Claim } from '../rules/delivery';
import type { ChallengeStore } from '../storage/challenge.store';
import type { Sender } from './send-queue';
import type { MailSender } from './mail-sender';
import { Delivery } from './delivery';
import type { Leases } from './leases';
import type { Outbox } from './outbox';

const MAX_DUE_QUEUED = 500;

/** Sends after the answer. The row is the record of a mail; this queue only decides whose turn it is. */
export class BackgroundDelivery extends Delivery {
  private readonly dueIds = new Set<string>();

  constructor(
    settings: Settings,
    mailSender: MailSender,
    private readonly outbox: Outbox,
    private readonly challenges: ChallengeStore,
    private readonly leases: Leases,
  ) {
    super(settings, mailSender);
  }

  /** Queues retries and dead processes' mail. Each is claimed only at its turn, so processes share them. */
  async queueDueMail(dueBy: number): Promise<void> {
    if (this.dueIds.size >= MAX_DUE_QUEUED) return;
    for (const { id, trusted } of await this.challenges.findDueMail(dueBy, MAX_DUE_QUEUED)) {
      const sender = { trusted: trusted === true };
      if (this.dueIds.has(id) || !this.hasRoomFor(sender)) continue;
      this.dueIds.add(id);
      this.enqueue(sender, () =>
        this.claimAndSend(id, { dueBy }).finally(() => this.dueIds.delete(id)),
      );
    }
  }

  override async close(): Promise<void> {
    await super.close();
    await this.leases.releaseAll();
  }

  protected newLease(): Lease {
    // The server takes requests until the very end of a close. Their mail is for the next process.
    return newLease(this.settings.clock() + (this.closing ? 0 : LEASE_MS));
  }

  protected deliver(mail: OutgoingMail, sender: Sender): Promise<ChallengeState> {
    const { challenge } = mail;
    this.leases.hold(challenge);
    this.enqueue(sender, async (waited) => {
      // While a mail waits, its challenge may end and its code grows old, so it starts afresh.
      if (waited) return this.claimAndSend(challenge.id, { lease: challenge.deliveryLease });
      // The answer goes first, so that its timing is the same with and without a mail to render.
      await nextTurn();
      return this.send(mail);
    });
    return Promise.resolve(challenge);
  }

  // Whatever goes wrong, the row keeps its due time, and the mail comes round again.
  private enqueue(sender: Sender, task: (waited: boolean) => Promise<void>): void {
    this.inTurn(sender, async (waited) => (this.closing ? undefined : task(waited))).catch(
      logUnexpected,
    );
  }

  private async claimAndSend(id: string, claim: Claim): Promise<void> {
    const mail = await this.outbox.claim(id, claim).finally(() => {
      if ('lease' in claim) this.leases.drop(claim.lease);
    });
    if (!mail) return;
    this.leases.hold(mail.challenge);
    if (!this.closing) await this.send(mail);
  }

  private async send(mail: OutgoingMail): Promise<void> {
    const { challenge } = mail;
    const failure = await this.mailSender.attempt(mail, () => this.leases.endAsSent(challenge));
    this.leases.drop(challenge.deliveryLease);
    if (!failure) return;
    if (failure.retry && !isOutOfSendAttempts(challenge, failure)) {
      await this.outbox.retryLater(challenge, failure);
    } else {
      await this.outbox.fail(challenge, failure);
    }
  }
}
