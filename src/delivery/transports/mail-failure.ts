import { PermanentMailError } from './permanent-mail.error';

/**
 * - `undeliverable`: the recipient was refused for good.
 * - `rejected`: this mail can never go, for a reason that is the host's, such as its sender address.
 * - `deferred`: the server put this one mail off.
 * - `outage`: no mail goes at the moment.
 */
export type FailureKind = 'undeliverable' | 'rejected' | 'deferred' | 'outage';

export interface MailFailure {
  kind: FailureKind;
  /** Safe to log. */
  cause: string;
}

// Servers hold back their verdict on the login and the sender until they have heard the recipient.
const BLAMES_THE_HOST =
  /^53\d|^\d{3}[ -]5\.(7\.\d+|1\.[78])\b|\b(relaying|relay access|unable to relay|relay not permitted|authentication|sender)\b/i;
const COMMANDS_OF_ONE_MAIL = new Set<unknown>(['MAIL FROM', 'RCPT TO', 'DATA']);

/** Sorts an error of `mail.send` or nodemailer, which names the SMTP command and reply that failed. */
export function classifyFailure(error: unknown): FailureKind {
  if (error instanceof PermanentMailError) return 'undeliverable';
  const { command, responseCode, response } = Object(error) as Record<string, unknown>;
  // A refused login is an outage: the mail can still go once the host has mended its password.
  if (typeof responseCode !== 'number' || !COMMANDS_OF_ONE_MAIL.has(command)) return 'outage';
  if (responseCode < 500) return 'deferred';
  // The reply may quote the address, whose words are a stranger's choice.
  const reply = String(response).replace(/\S+@\S+/g, '');
  return command === 'RCPT TO' && !BLAMES_THE_HOST.test(reply) ? 'undeliverable' : 'rejected';
}

export function isFinal({ kind }: MailFailure): boolean {
  return kind === 'undeliverable' || kind === 'rejected';
}
