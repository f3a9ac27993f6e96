import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

/** Hands each code to the flow that waits for it. */
export class Inbox {
  #waiting = new Map();

  expect(address) {
    return new Promise((resolve) => this.#waiting.set(address, resolve));
  }

  deliver(address, otp) {
    this.#waiting.get(address)?.(otp);
    this.#waiting.delete(address);
  }

  /** Starts an SMTP server on loopback that delivers here. */
  async listen() {
    const smtp = new SMTPServer({
      authOptional: true,
      disabledCommands: ['STARTTLS'],
      disableReverseLookup: true,
      closeTimeout: 100,
      onData: (stream, session, done) =>
        void text(stream).then((raw) => {
          this.deliver(session.envelope.rcptTo[0].address, /^\d{6}(?=\r?$)/m.exec(raw)?.[0]);
          done();
        }),
    });
    // A server that is stopped resets its connections.
    smtp.on('error', () => undefined);
    await once(smtp.listen(0, '127.0.0.1'), 'listening');
    return {
      port: smtp.server.address().port,
      close: () => new Promise((done) => smtp.close(done)),
    };
  }
}
