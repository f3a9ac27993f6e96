import { domainToASCII } from 'node:url';
import addressparser from 'nodemailer/lib/addressparser';
import { oneLine } from '../../common/logger';

/** What nodemailer gives a `customAuth` handler. */
interface SmtpSession {
  sendCommand(command: string): Promise<{ response: string }>;
}

/**
 * A server that demands a login says so only when it is given a sender. So this gives it one, and
 * rejects as a refused email would. It is a `customAuth` handler, because that is nodemailer's only
 * public way to send a single command.
 */
export async function offerSender(session: SmtpSession, from: string | undefined): Promise<void> {
  const sender = envelopeSender(from);
  const extension = /\P{ASCII}/u.test(sender) ? ' SMTPUTF8' : '';
  const { response } = await session.sendCommand(`MAIL FROM:<${sender}>${extension}`);
  if (response.startsWith('2')) return;
  throw Object.assign(new Error(`Mail command failed: ${response}`), {
    code: 'EENVELOPE',
    command: 'MAIL FROM',
  });
}

function envelopeSender(from: string | undefined): string {
  const [sender] = addressparser(oneLine(from ?? ''), { flatten: true });
  return (sender?.address ?? '').replace(/(?<=@)[^@]+$/, (name) => domainToASCII(name) || name);
}
