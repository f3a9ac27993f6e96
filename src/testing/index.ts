import type { VerificationMail } from '../mail/mail.types';
import { normalizeEmail } from '../rules/email-address';

const DEFAULT_TIMEOUT_MS = 4000;

/**
 * An in-memory mailbox for your tests.
 *
 * @example
 * const mailbox = new TestMailbox();
 * EmailVerificationModule.forRoot({ pepper, mail: { send: mailbox.send } });
 * const otp = await mailbox.waitForCode('ann@example.com');
 */
export class TestMailbox {
  /** Every email so far, oldest first. */
  readonly mails: VerificationMail[] = [];
  private readonly read = new WeakSet<VerificationMail>();
  private readonly waiters = new Set<() => void>();

  /** Give this as `mail.send`. */
  readonly send = (mail: VerificationMail): Promise<void> => {
    this.mails.push(mail);
    for (const check of this.waiters) check();
    return Promise.resolve();
  };

  /**
   * The oldest email to this address that no earlier call has returned. Waits for one if there is
   * none. Rejects after `timeoutMs`, 4000 by default.
   */
  waitForMail(
    email: string,
    { timeoutMs = DEFAULT_TIMEOUT_MS }: { timeoutMs?: number } = {},
  ): Promise<VerificationMail> {
    return new Promise((resolve, reject) => {
      const address = normalizeEmail(email);
      const timer = setTimeout(() => {
        this.waiters.delete(check);
        reject(new Error(`No new mail for ${address} came within ${timeoutMs} ms.`));
      }, timeoutMs);
      const check = (): void => {
        const mail = this.mails.find(
          (candidate) => candidate.to === address && !this.read.has(candidate),
        );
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

  /** The code of the email that `waitForMail` would return. */
  async waitForCode(email: string, options?: { timeoutMs?: number }): Promise<string> {
    return (await this.waitForMail(email, options)).otp;
  }

  /** Forgets the emails so far. */
  clear(): void {
    this.mails.length = 0;
  }
}
