import { Inject, Injectable } from '@nestjs/common';
import { Subject, type Observable } from 'rxjs';
import { SETTINGS, type Settings } from '../options/settings';
import type { ChallengeState } from '../rules/challenge-state';
import { isNotification } from '../rules/notification';
import type {
  TotalLimitPayload,
  ChallengePayload,
  EmailVerificationEvent,
  LimitPayload,
} from './event.types';
import { GuardedObservable } from './guarded-observable';

@Injectable()
export class EventBus {
  private readonly subject = new Subject<EmailVerificationEvent>();
  readonly events: Observable<EmailVerificationEvent> = new GuardedObservable((subscriber) =>
    this.subject.subscribe(subscriber),
  );

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  /** Picks the fields one by one, so that no digest can slip into an event. */
  emit(payload: ChallengePayload, challenge: ChallengeState): void {
    if (!this.subject.observed) return;
    const { email, purpose, reference, userId, decoy } = challenge;
    const fields = {
      email,
      purpose,
      reference,
      ...(userId !== null && { userId }),
      ...(decoy && { decoy }),
    };
    this.subject.next({ ...payload, at: this.now(), ...fields });
  }

  // Notifications have types of their own, so that they stay out of the app's counts of codes.
  emitSent(id: string, record: ChallengeState): void {
    this.emit({ type: isNotification(record) ? 'notification_sent' : 'sent', id }, record);
  }

  emitFailed(cause: string, record: ChallengeState): void {
    const type = isNotification(record) ? 'notification_failed' : 'delivery_failed';
    this.emit({ type, cause }, record);
  }

  emitLimit(payload: LimitPayload | TotalLimitPayload): void {
    this.subject.next({ ...payload, at: this.now() });
  }

  close(): void {
    this.subject.complete();
  }

  private now(): Date {
    return new Date(this.settings.clock());
  }
}
