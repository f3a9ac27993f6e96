import { Inject, Injectable } from '@nestjs/common';
import { KeyedMutex } from '../common/keyed-mutex';
import { Delivery } from '../delivery/delivery';
import { SendQueue } from '../delivery/send-queue';
import { DomainCheck } from '../domain-check/domain-check';
import { EventBus } from '../events/event-bus';
import { SendLimits } from '../limits/send-limits';
import { SETTINGS, type Settings } from '../options/settings';
import { Purposes } from '../purposes/purposes';
import { openChallenge, type NewChallenge } from '../rules/challenge';
import { viewChallenge } from '../rules/challenge-view';
import type { Requester } from '../rules/client';
import { isMailboxLimit } from '../rules/mailbox';
import { challengeIdOf, newSecret } from '../rules/secrets';
import { Store } from '../storage/store';
import type { IssuedChallenge, RequestInput } from './flow.types';
import { readClient, readRequest, readResumingUser } from './inputs';
import { ResumeFlow } from './resume.flow';

/** Opens a challenge and sends its first email, unless the user has one to resume. */
@Injectable()
export class RequestFlow {
  private readonly mutex = new KeyedMutex();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly purposes: Purposes,
    private readonly resumes: ResumeFlow,
    private readonly domains: DomainCheck,
    private readonly queue: SendQueue,
    private readonly limits: SendLimits,
    private readonly store: Store,
    private readonly delivery: Delivery,
    private readonly events: EventBus,
  ) {}

  async request(input: RequestInput): Promise<IssuedChallenge> {
    const token = newSecret();
    const fields = readRequest(challengeIdOf(token), input, this.purposes, this.settings);
    const requester = { client: readClient(input.client), trusted: fields.trusted === true };
    const userId = readResumingUser(input);
    const open = (): Promise<IssuedChallenge> => this.open(token, fields, requester);
    if (userId === undefined) return open();

    // One at a time, so that two tabs that load together get one email.
    const key = JSON.stringify([userId, fields.purpose, fields.email]);
    return this.mutex.run(key, () => this.resumeOr(open, fields, userId));
  }

  private async resumeOr(
    open: () => Promise<IssuedChallenge>,
    fields: NewChallenge,
    userId: string,
  ): Promise<IssuedChallenge> {
    try {
      return (
        (await this.resumes.inPlaceOf(fields, userId)) ?? { ...(await open()), resumed: false }
      );
    } catch (error) {
      const resumed = isMailboxLimit(error) && (await this.resumes.afterRefusal(fields, userId));
      if (resumed) return resumed;
      throw error;
    }
  }

  private async open(
    token: string,
    fields: NewChallenge,
    requester: Requester,
  ): Promise<IssuedChallenge> {
    // Before the slot, so that a domain whose DNS hangs cannot fill the queue.
    await this.domains.admit(fields.email);
    // The slot comes before the charge, so that a full queue costs no quota.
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
