import { Inject, Injectable } from '@nestjs/common';
import { Delivery } from '../delivery/delivery';
import { SendQueue, type QueueRequester } from '../delivery/send-queue';
import { SendLimits } from '../limits/send-limits';
import { SETTINGS, type Settings } from '../options/settings';
import { mailIdOf } from '../rules/handle';
import { isSecurityNotice, openNotification } from '../rules/notification';
import { Store } from '../storage/store';
import type { IssuedNotification, NotifyInput } from './flow.types';
import { readNotifyInput } from './notification-input';

// All invitations queue as one client's emails do, so a batch of them mostly waits behind itself.
const INVITER: QueueRequester = { trusted: false, client: { name: 'invitations' } };

/** Stores a notification, and hands it to the delivery that codes use. */
@Injectable()
export class NotifyFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly queue: SendQueue,
    private readonly limits: SendLimits,
    private readonly store: Store,
    private readonly delivery: Delivery,
  ) {}

  async notify(input: NotifyInput): Promise<IssuedNotification> {
    const fields = readNotifyInput(input, this.settings);
    const slot = this.queue.reserve(
      isSecurityNotice(fields.notification) ? { lane: 'securityNotice' } : INVITER,
    );
    try {
      const charge = await this.limits.chargeNotification(fields);
      const mail = openNotification(fields, this.delivery.newLease(), charge.now);
      await this.store.insertChallenge(mail.challenge).catch(charge.refundAndThrow);
      await this.delivery.send(mail, slot);
      return { id: mailIdOf(mail.challenge, this.settings.keyring) };
    } finally {
      slot.release();
    }
  }
}
