import { Inject, Injectable } from '@nestjs/common';
import { Delivery } from '../delivery/delivery';
import { SendQueue } from '../delivery/send-queue';
import { EventBus } from '../events/event-bus';
import { SendLimits } from '../limits/send-limits';
import { SETTINGS, type Settings } from '../options/settings';
import type { Challenge } from '../protocol/challenge.types';
import { addResend, requireResendable } from '../rules/challenge';
import { viewChallenge } from '../rules/challenge-view';
import { ChallengeRepository } from '../storage/challenge.repository';
import type { ResendInput } from './flow.types';
import { readClient, readToken } from './inputs';

/** Sends a fresh code for an open challenge. */
@Injectable()
export class ResendFlow {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly queue: SendQueue,
    private readonly limits: SendLimits,
    private readonly challenges: ChallengeRepository,
    private readonly delivery: Delivery,
    private readonly events: EventBus,
  ) {}

  async resend(input: ResendInput): Promise<Challenge> {
    const token = readToken(input);
    const client = readClient(input.client);
    const seen = requireResendable(await this.challenges.findByToken(token), this.settings.clock());
    const requester = { client, trusted: seen.trusted === true };

    const slot = this.queue.reserve(requester);
    try {
      const charge = await this.limits.charge('resend', seen, requester);
      const options = { lease: this.delivery.newLease(), otpLength: charge.otpLength };
      const mail = await this.challenges
        .change(seen.id, (stored) => addResend(stored, options, charge.now, this.settings))
        .catch(charge.refundAndThrow);
      this.events.emit({ type: 'resent' }, mail.challenge);

      const challenge = await this.delivery.send(mail, slot);
      return viewChallenge(challenge, this.settings.clock(), this.settings);
    } finally {
      slot.release();
    }
  }
}
