import { Injectable, Logger } from '@nestjs/common';
import { createTransport } from 'nodemailer';
import { Config } from './config.js';

/** Sends the app's own emails, which have no code. They are neither limited nor retried. */
@Injectable()
export class Mailer {
  constructor(private readonly config: Config) {}

  /** Says whether the mail server took the email, and never rejects. */
  async send(address: string, subject: string, text: string): Promise<boolean> {
    const { smtpUrl, mailFrom: from } = this.config;
    try {
      await createTransport(smtpUrl).sendMail({ from, to: { name: '', address }, subject, text });
      return true;
    } catch (error) {
      Logger.error(`"${subject}" was not sent: ${String(error)}`, Mailer.name);
      return false;
    }
  }
}
