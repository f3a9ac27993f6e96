import { Inject, Injectable } from '@nestjs/common';
import { Delivery } from '../delivery/delivery';
import { SendQueue } from '../delivery/send-queue';
import { EventBus } from '../events/event-bus';
import { SendLimits } from '../limits/send-limits';
import { SETTINGS, type Settings } from '../options/settings';
import { openChallenge } from '../rules/challenge';
import { viewChallenge } from '../rules/challenge-view';
import { challengeIdOf, newSecret } from '../rules/secrets';
import { Store } from '../storage/store';
import type { IssuedChallenge, RequestInput } from './flow.types';
import { readClient, readRequest } from './inputs';

/** Opens a challenge and sends its first email. */
@Injectable()
export class RequestFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly queue: SendQueue,
    private readonly limits: SendLimits,
    private readonly store: Store,
    private readonly delivery: Delivery,
    private readonly events: EventBus,
  ) {}

  async request(input: RequestInput): Promise<IssuedChallenge> {
    const token = newSecret();
    const fields = readRequest(challengeIdOf(token), input, this.settings);
    const requester = { client: readClient(input.client), trusted: fields.trusted === true };

    // The slot comes first, so that a full queue costs no quota.
    const slot = this.queue.reserve(requester);
    try {
      const charge = await this.limits.charge('first', fields, requester);
      const options = { lease: this.delivery.newLease(), otpLength: charge.otpLength };
      const mail = openChallenge(fields, options, charge.now, this.settings);
      await this.store.insertChallenge(mail.challenge).catch(charge.refundAndThrow);
      this.events.emit({ type: 'requested' }, mail.challenge);

      const challenge = await this.delivery.send(mail, slot);
      return { token, ...viewChallenge(challenge, this.settings.clock(), this.settings) };
    } finally {
      slot.release();
    }
  }
}
