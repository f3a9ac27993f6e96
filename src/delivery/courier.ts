import { Inject, Injectable } from '@nestjs/common';
import { describeError } from '../common/logger';
import { EventBus } from '../events/event-bus';
import { composeMail } from './compose';
import { classifyFailure, type MailFailure } from './transports/mail-failure';
import { MAIL_TRANSPORT, type MailTransport } from './transports/transport';
import { SETTINGS, type Settings } from '../options/settings';
import type { OutgoingMail } from '../rules/challenge-state';
import { SECOND } from '../rules/time';
import { DecoyMimic } from './decoy-mimic';

class RenderError extends Error {}

/** Makes one try at one mail, within the time-out. It touches no storage and never rejects. */
@Injectable()
export class Courier {
  private readonly mimic = new DecoyMimic();
  private readonly inFlight = new Set<(reason: string) => void>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(MAIL_TRANSPORT) private readonly transport: MailTransport,
    private readonly events: EventBus,
  ) {}

  /**
   * Resolves with the failure, if there is one. `onAccepted` is called whenever the mail is accepted,
   * even after the time-out: not every transport can be aborted.
   */
  async tryOnce(mail: OutgoingMail, onAccepted: () => void): Promise<MailFailure | undefined> {
    const { timeoutSeconds } = this.settings.delivery;
    const controller = new AbortController();
    let stop!: (reason: string) => void;
    const stopped = new Promise<never>((_, reject) => {
      stop = (reason) => {
        reject(new Error(reason));
        controller.abort();
      };
    });
    const timer = setTimeout(
      stop,
      timeoutSeconds * SECOND,
      `no answer within ${timeoutSeconds} seconds`,
    );
    this.inFlight.add(stop);
    try {
      await Promise.race([this.handOver(mail, controller).then(onAccepted), stopped]);
      return undefined;
    } catch (error) {
      const kind = error instanceof RenderError ? 'rejected' : classifyFailure(error);
      if (kind === 'outage' && !mail.challenge.decoy) this.mimic.noteOutage(this.settings.clock());
      // Servers and templates may quote what they were given.
      return { kind, cause: describeError(error, mail.otp, mail.challenge.email) };
    } finally {
      clearTimeout(timer);
      this.inFlight.delete(stop);
    }
  }

  abortAll(): void {
    for (const stop of this.inFlight) stop('the app is closing');
  }

  async closeTransport(): Promise<void> {
    await this.transport.close?.();
  }

  private async handOver(mail: OutgoingMail, controller: AbortController): Promise<void> {
    const { challenge } = mail;
    if (challenge.decoy) return this.mimic.pretendToSend(this.settings.clock(), controller.signal);
    if (this.settings.testCodes.has(challenge.email)) return;

    const startedAt = performance.now();
    const message = await composeMail(mail, this.transport.from, this.settings).catch(
      (error: unknown) => {
        throw new RenderError(`mail.render failed: ${describeError(error, mail.otp)}`);
      },
    );
    controller.signal.throwIfAborted();
    await this.transport.send(message, { signal: controller.signal });
    this.mimic.noteSuccess(performance.now() - startedAt);
    this.events.emit({ type: 'sent' }, challenge);
  }
}
