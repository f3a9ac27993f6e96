import { once } from 'node:events';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { afterTest } from './disposal';
import { eventually, gate } from './waiting';

export const smtpError = (responseCode, message) =>
  Object.assign(new Error(message), { responseCode });

/**
 * A real SMTP server on loopback. A test may set `onRecipient` and `onMail` to throw an `smtpError`
 * or to hang. `mails` are those that it accepted, and `offered` all that it read.
 */
export async function startSmtp(serverOptions = {}) {
  const sockets = new Set();
  const read = new Set();
  const smtp = {
    mails: [],
    offered: [],
    recipients: [],
    connections: 0,
    onRecipient: async () => undefined,
    onMail: async () => undefined,
    dropConnections: () => sockets.forEach((socket) => socket.destroy()),
    // After STARTTLS, smtp-server removes the listener that would take a socket out of the set.
    openConnections: () => [...sockets].filter((socket) => !socket.destroyed).length,
    /** The oldest mail to `address` that has not been returned before. */
    nextMail: (address, timeoutMs) =>
      eventually(() => {
        const mail = smtp.mails.find(
          (candidate) => candidate.recipients.includes(address) && !read.has(candidate),
        );
        if (!mail) throw new Error(`No new mail for ${address}.`);
        read.add(mail);
        return mail;
      }, timeoutMs),
    nextCode: async (...args) => (await smtp.nextMail(...args)).otp,
  };

  async function receive(stream, { envelope }) {
    const parsed = await simpleParser(stream);
    const mail = {
      ...parsed,
      recipients: envelope.rcptTo.map(({ address }) => address),
      otp: /\d{6,}/.exec(parsed.text)?.[0],
    };
    smtp.offered.push(mail);
    await smtp.onMail(mail);
    smtp.mails.push(mail);
  }

  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onRcptTo({ address }, _session, done) {
      smtp.recipients.push(address);
      smtp.onRecipient(address).then(() => done(), done);
    },
    onData: (stream, session, done) => void receive(stream, session).then(() => done(), done),
    ...serverOptions,
  });
  // Tests drop connections on purpose.
  server.on('error', () => undefined);
  server.server.on('connection', (socket) => {
    smtp.connections++;
    sockets.add(socket.on('close', () => sockets.delete(socket)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => {
    smtp.dropConnections();
    return new Promise((resolve) => server.server.close(resolve));
  });
  const { port } = server.server.address();
  return Object.assign(smtp, {
    url: `smtp://127.0.0.1:${port}`,
    stopListening: () => once(server.server.close(), 'close'),
    listenAgain: () => once(server.server.listen(port, '127.0.0.1'), 'listening'),
  });
}

/** Makes the server hang at each recipient until the returned function is called. */
export function hang(smtp) {
  const { open, opened } = gate();
  smtp.onRecipient = () => opened;
  return open;
}

export function refuseRecipients(smtp, responseCode, message = 'No such user') {
  smtp.onRecipient = () => Promise.reject(smtpError(responseCode, message));
  return () => (smtp.onRecipient = async () => undefined);
}
