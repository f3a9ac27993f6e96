import type { EmailVerificationService } from '../email-verification.service';
import type { RequestInput } from '../flows/flow.types';
import type { VerificationMail } from '../mail/mail.types';
import { normalizeEmail } from '../rules/email-address';

const DEFAULT_TIMEOUT_MS = 4000;
const DECOY_PROBLEM =
  'A decoy cannot be proved: no code works for a challenge that was opened with skipMail or notice.';

interface WaitOptions {
  timeoutMs?: number;
}

/**
 * An in-memory mailbox for your tests.
 *
 * @example
 * const mailbox = new TestMailbox();
 * const module = await withTestMailbox(builder, mailbox).compile();
 * const otp = await mailbox.waitForCode('ann@example.com');
 */
export class TestMailbox {
  /** Every email so far, oldest first. */
  readonly mails: VerificationMail[] = [];
  private readonly read = new WeakSet<VerificationMail>();
  private readonly waiters = new Set<() => void>();

  /** Give this as `mail.send`, if you do not use `withTestMailbox`. */
  readonly send = (mail: VerificationMail): Promise<void> => {
    this.mails.push(mail);
    for (const check of this.waiters) check();
    return Promise.resolve();
  };

  /**
   * The oldest email to this address that no earlier call has returned. Waits for one if there is
   * none. Rejects after `timeoutMs`, 4000 by default.
   */
  waitForMail(email: string, options?: WaitOptions): Promise<VerificationMail> {
    return this.waitForUnread(email, () => true, options);
  }

  /** The code of the email that `waitForMail` would return. It passes over notifications. */
  async waitForCode(email: string, options?: WaitOptions): Promise<string> {
    return (await this.waitForUnread(email, (mail) => !mail.notification, options)).otp;
  }

  /**
   * Opens a challenge with `service.request(input)`, enters the code of its email, and resolves with
   * the proof. Other emails stay unread.
   */
  async prove(service: EmailVerificationService, input: RequestInput): Promise<string> {
    if (input?.skipMail || input?.notice) throw new Error(DECOY_PROBLEM);
    const { token, email, reference } = await service.request(input);
    const { otp, notice } = await this.waitFor(
      // Also one that has been read: a resumed challenge sends no new email.
      () => this.mails.findLast((mail) => mail.to === email && mail.reference === reference),
      DEFAULT_TIMEOUT_MS,
      `No mail ${reference} for ${email} came within ${DEFAULT_TIMEOUT_MS} ms. Check that the module sends to this mailbox, and that the log shows no failed delivery. A decoy and an address in testCodes get no code by email.`,
    );
    if (notice) throw new Error(DECOY_PROBLEM);
    return (await service.verify({ token, otp })).proof;
  }

  /** Forgets the emails so far. */
  clear(): void {
    this.mails.length = 0;
  }

  private async waitForUnread(
    email: string,
    isWanted: (mail: VerificationMail) => boolean,
    { timeoutMs = DEFAULT_TIMEOUT_MS }: WaitOptions = {},
  ): Promise<VerificationMail> {
    const address = normalizeEmail(email);
    return this.waitFor(
      () =>
        this.mails.find((mail) => mail.to === address && !this.read.has(mail) && isWanted(mail)),
      timeoutMs,
      `No new mail for ${address} came within ${timeoutMs} ms.`,
    );
  }

  /** Resolves with the email that `find` gives, now or when one arrives, and marks it as read. */
  private waitFor(
    find: () => VerificationMail | undefined,
    timeoutMs: number,
    timeoutMessage: string,
  ): Promise<VerificationMail> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.waiters.delete(check);
        reject(new Error(timeoutMessage));
      }, timeoutMs);
      const check = (): void => {
        const mail = find();
        if (!mail) return;
        this.read.add(mail);
        this.waiters.delete(check);
        clearTimeout(timer);
        resolve(mail);
      };
      this.waiters.add(check);
      check();
    });
  }
}
