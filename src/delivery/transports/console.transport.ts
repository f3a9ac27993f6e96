import { logger } from '../../common/logger';
import { OptionError } from '../../options/option-error';
import type { MailTransport } from './transport';

/** For development: logs each email, code included, and sends nothing. */
export function consoleTransport(from: string | undefined): MailTransport {
  if (process.env.NODE_ENV === 'production') {
    throw new OptionError(
      'mail.transport',
      "is 'console' while NODE_ENV is production, where it would log every code and send nothing",
      'Set it to your SMTP URL, or use mail.send',
    );
  }
  logger.warn(
    "mail.transport is 'console': emails and their codes are logged here, and none is sent. Use it for development only.",
  );
  return {
    from,
    send: ({ to, subject, text }) => {
      // A template may quote users' text, which must not drive the terminal or pass for a log line.
      const entry = `Email to ${to}\nSubject: ${subject}\n\n${text.trimEnd()}`;
      logger.log(entry.replace(/\r?\n|\p{Cc}/gu, (found) => (found.endsWith('\n') ? '\n  ' : ' ')));
      return Promise.resolve();
    },
  };
}
