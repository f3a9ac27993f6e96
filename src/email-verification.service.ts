import { Injectable } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { MailSender } from './delivery/mail-sender';
import { EventBus } from './events/event-bus';
import type { EmailVerificationEvent } from './events/event.types';
import { ChallengeFlow } from './flows/challenge.flow';
import type {
  AddressInput,
  BounceInput,
  ConsumeProofInput,
  Health,
  Inspection,
  IssuedChallenge,
  IssuedNotification,
  NotifyInput,
  RequestInput,
  ResendInput,
  RevokeInput,
  TokenInput,
  Verification,
  VerifyInput,
} from './flows/flow.types';
import { NotifyFlow } from './flows/notify.flow';
import { ProofFlow } from './flows/proof.flow';
import { RequestFlow } from './flows/request.flow';
import { ResendFlow } from './flows/resend.flow';
import { SupportFlow } from './flows/support.flow';
import { VerifyFlow } from './flows/verify.flow';
import { Counters } from './limits/counters';
import type { Challenge } from './protocol/challenge.types';
import type { VerifiedAddress } from './rules/proof';
import { Purger } from './storage/purger';
import { Store } from './storage/store';

/**
 * Verifies addresses from the app's own code. It checks its input and applies `limits` as the routes
 * do, and refuses with `EmailVerificationException`. What needs an HTTP request (the guard,
 * `requireHttps`, `beforeRequest`) belongs to the routes alone.
 */
@Injectable()
export class EmailVerificationService {
  /** What happens in this process, for metrics and audit logs. A subscriber that throws is only logged. */
  readonly events: Observable<EmailVerificationEvent>;

  /** @internal */
  constructor(
    private readonly requests: RequestFlow,
    private readonly resends: ResendFlow,
    private readonly challenges: ChallengeFlow,
    private readonly verifying: VerifyFlow,
    private readonly support: SupportFlow,
    private readonly proofs: ProofFlow,
    private readonly notifications: NotifyFlow,
    private readonly purger: Purger,
    private readonly store: Store,
    private readonly mailSender: MailSender,
    private readonly counters: Counters,
    eventBus: EventBus,
  ) {
    this.events = eventBus.events;
  }

  /** Opens a challenge, mails its code and returns its token. With `resume`, it may return an earlier one. */
  request(input: RequestInput): Promise<IssuedChallenge> {
    return this.requests.request(input);
  }

  /** Mails a fresh code for the same token. It refills no attempts. */
  resend(input: ResendInput): Promise<Challenge> {
    return this.resends.resend(input);
  }

  /** Trades the token and the right code for a single-use proof. A wrong code costs an attempt. */
  verify(input: VerifyInput): Promise<Verification> {
    return this.verifying.verify(input);
  }

  /** Reads a challenge without changing it. */
  status(input: TokenInput): Promise<Challenge> {
    return this.challenges.status(input);
  }

  /** Deletes a challenge that is not verified. Its emails keep counting against `limits`. */
  cancel(input: TokenInput): Promise<void> {
    return this.challenges.cancel(input);
  }

  /** Spends a proof and returns the address that it stands for, or throws `proof_invalid`. */
  async consumeProof(input: ConsumeProofInput): Promise<VerifiedAddress> {
    const spent = await this.proofs.spend(input);
    spent.keep();
    return spent.verified;
  }

  /**
   * Sends an email that has no code: `password-changed`, `email-changed` or `invitation`. In background mode
   * it resolves once the email is stored, which is then retried for a day. Send the first two only to an
   * address that the account has proved. Past a recipient's daily allowance, it throws `send_limit`.
   */
  notify(input: NotifyInput): Promise<IssuedNotification> {
    return this.notifications.notify(input);
  }

  /** For support: a mailbox's counts and an address's challenges, with no secret. */
  inspect(input: AddressInput): Promise<Inspection> {
    return this.support.inspect(input);
  }

  /** Gives a mailbox its quota back. Its wrong guesses stay. */
  reset(input: AddressInput): Promise<void> {
    return this.support.reset(input);
  }

  /** Deletes the matching challenges with their unspent proofs, and returns how many. Their emails keep counting. */
  revoke(input: RevokeInput): Promise<number> {
    return this.support.revoke(input);
  }

  /** For a provider's webhook: fails that email and kills its code, with no refund. Says whether it was found. */
  reportBounce(input: BounceInput): Promise<boolean> {
    return this.support.reportBounce(input);
  }

  /**
   * Tests the database, the SMTP login and `throttle.storage`, and sends no email. It resolves within
   * 10 seconds and never rejects.
   */
  async check(): Promise<Health> {
    const [problem, mail, throttle] = await Promise.all([
      this.store.check(),
      this.mailSender.check(),
      this.counters.check(),
    ]);
    const database = problem === undefined ? { ok: true } : { ok: false, problem };
    const ok = database.ok && mail.ok !== false && throttle?.ok !== false;
    return { ok, database, mail, ...(throttle && { throttle }) };
  }

  /** Deletes the expired rows of both tables now, and returns how many. It also happens by itself. */
  purge(): Promise<number> {
    return this.purger.purge();
  }
}
