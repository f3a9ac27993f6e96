import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { OnApplicationShutdown } from '@nestjs/common';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';

const MAILS_KEPT = 50;

export interface InboxMail {
  id: number;
  to: string;
  subject: string;
  text: string;
  html: string;
}

/** A real SMTP server on loopback that keeps its mail in memory, and relays none. */
export class EmbeddedSmtp implements OnApplicationShutdown {
  /** The newest first. */
  readonly inbox: InboxMail[] = [];
  private received = 0;

  private readonly smtp: SMTPServer = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData: (stream, { envelope }, done): void => {
      simpleParser(stream).then(({ subject = '', text = '', html }) => {
        const to = envelope.rcptTo[0]?.address ?? '';
        this.inbox.unshift({ id: ++this.received, to, subject, text, html: html || '' });
        this.inbox.splice(MAILS_KEPT);
        done();
      }, done);
    },
  });

  /** Starts listening, and returns the server's URL. */
  async listen(): Promise<string> {
    await once(this.smtp.listen(0, '127.0.0.1'), 'listening');
    // A client that hangs up mid-mail is no reason to stop.
    this.smtp.on('error', () => undefined);
    return `smtp://127.0.0.1:${(this.smtp.server.address() as AddressInfo).port}`;
  }

  onApplicationShutdown(): Promise<void> {
    return new Promise((resolve) => this.smtp.close(() => resolve()));
  }
}
