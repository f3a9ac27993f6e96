import { Inject, Injectable } from '@nestjs/common';
import { DeadlineError } from '../common/deadline';
import { describeError } from '../common/logger';
import { EventBus } from '../events/event-bus';
import type { VerificationMail } from '../mail/mail.types';
import { SETTINGS, type Settings } from '../options/settings';
import { Purposes } from '../purposes/purposes';
import type { OutgoingMail } from '../rules/challenge-state';
import { SECOND } from '../rules/time';
import { composeMail } from './compose';
import { DecoyMimic } from './decoy-mimic';
import { classifyFailure, ResolvedError } from './transports/classify-failure';
import { NO_RESPONSE_ADVICE, smtpAdvice } from './transports/smtp-advice';
import { smtpOptionsOf, smtpSecretsOf, verifySmtpLogin } from './transports/smtp-login';
import { MAIL_TRANSPORT, type MailTransport } from './transports/transport';
import { refused, type SendFailure } from '../rules/send-failure';

/** The progress of one send attempt. */
interface SendAttempt {
  mail: OutgoingMail;
  signal: AbortSignal;
  /** When the transport got the email, by `performance.now()`. */
  startedAt?: number;
  /** It is a decoy's, and only pretends to send. */
  isPretended?: boolean;
}

/** Makes one send attempt, within the timeout. It touches no storage and never rejects. */
@Injectable()
export class MailSender {
  private readonly mimic = new DecoyMimic();
  private readonly inFlight = new Set<(cause: string) => void>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(MAIL_TRANSPORT) private readonly transport: MailTransport,
    private readonly purposes: Purposes,
    private readonly events: EventBus,
  ) {}

  /**
   * Resolves with the failure, if there is one. `onAccepted` is called whenever the email is accepted,
   * even after the timeout: not every transport can be aborted.
   */
  attempt(mail: OutgoingMail, onAccepted: () => void): Promise<SendFailure | undefined> {
    const { clock, delivery } = this.settings;
    const controller = new AbortController();
    const attempt: SendAttempt = { mail, signal: controller.signal };
    return new Promise((resolve) => {
      const end = (failure: SendFailure | undefined): void => {
        if (!this.inFlight.delete(stop)) return;
        clearTimeout(timer);
        if (failure && attempt.startedAt) {
          this.mimic.noteFailure(failure, performance.now() - attempt.startedAt, clock());
        }
        resolve(failure);
      };
      const stop = (cause: string): void => {
        end({ blame: 'server', retry: true, mayHaveArrived: this.mayHaveBeenSent(attempt), cause });
        controller.abort();
      };
      const timer = setTimeout(() => {
        const isSmtp = attempt.startedAt && smtpOptionsOf(this.transport.transporter);
        const advice = isSmtp ? `. ${NO_RESPONSE_ADVICE}.` : '';
        stop(`no answer within ${delivery.timeoutSeconds} seconds${advice}`);
      }, delivery.timeoutSeconds * SECOND);
      this.inFlight.add(stop);
      void this.deliver(attempt).then((failure) => {
        if (!failure) onAccepted();
        end(failure);
      });
    });
  }

  /** Tests the SMTP login without sending, within 9 seconds. `ok` is null when SMTP is not used. */
  async check(): Promise<{ ok: boolean | null; problem?: string }> {
    const { transporter, from } = this.transport;
    if (!transporter || !smtpOptionsOf(transporter)) return { ok: null };
    try {
      await verifySmtpLogin(transporter, from);
      return { ok: true };
    } catch (error) {
      const advice =
        error instanceof DeadlineError
          ? NO_RESPONSE_ADVICE
          : (smtpAdvice(error) ?? "Check the SMTP settings, and the server's log");
      return { ok: false, problem: `The SMTP check failed: ${this.describe(error, advice)}` };
    }
  }

  abortAll(): void {
    for (const stop of this.inFlight) stop('the app is closing');
  }

  closeTransport(): void {
    this.transport.close?.();
  }

  private async deliver(attempt: SendAttempt): Promise<SendFailure | undefined> {
    const { mail, signal } = attempt;
    const { challenge, otp } = mail;
    const { decoy, notice, email } = challenge;
    const hasTestCode = this.settings.testCodes.has(email);
    if (hasTestCode && !decoy) return undefined;

    let message: VerificationMail;
    try {
      message = await composeMail(mail, this.transport.from, this.purposes, this.settings);
    } catch (error) {
      return { ...refused('host', false), cause: describeError(error, otp) };
    }
    try {
      signal.throwIfAborted();
      if (decoy && (!notice || hasTestCode)) {
        attempt.isPretended = true;
        return await this.mimic.pretendToSend(this.settings.clock(), signal);
      }
      attempt.startedAt = performance.now();
      await this.transport.send(message, { signal });
      this.mimic.noteSuccess(performance.now() - attempt.startedAt);
      this.events.emitSent(message.id, challenge);
      return undefined;
    } catch (error) {
      const failure = classifyFailure(error);
      const mayHaveArrived = failure.mayHaveArrived && this.mayHaveBeenSent(attempt);
      const cause = error instanceof ResolvedError ? error.error : error;
      return { ...failure, mayHaveArrived, cause: this.describe(cause, smtpAdvice(error), otp) };
    }
  }

  // A server may quote what it was given, so the code and the password are hidden.
  private describe(error: unknown, advice: string | undefined, otp: string = ''): string {
    const message = describeError(error, otp, ...smtpSecretsOf(this.transport.transporter));
    return advice ? `${message.replace(/[.:]$/, '')}. ${advice}.` : message;
  }

  private mayHaveBeenSent({ startedAt, isPretended, signal }: SendAttempt): boolean {
    // A decoy that times out must use up quota exactly when a real email does.
    if (isPretended) {
      return this.mimic.outageAt(this.settings.clock())?.failure.mayHaveArrived ?? false;
    }
    return startedAt !== undefined && !this.transport.sentNothing?.(signal);
  }
}
