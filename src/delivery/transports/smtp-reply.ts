import { withoutAddresses } from '../../common/logger';
import { refused, type FailureKind } from '../../rules/send-failure';

const MESSAGE_COMMANDS = /^(MAIL|RCPT|DATA)\b/;
const CLOSING = 421;
// At the start of the text, or at its end as qmail writes it. Elsewhere it may be part of an IP address.
const ENHANCED_CODE =
  /^(?:\d{3}[ -])?[245]\.(\d{1,3}\.\d{1,3})(?!\.?\d)|\(#[245]\.(\d{1,3}\.\d{1,3})\)/;

// By the subject and detail of RFC 3463. The first match counts.
const BLAME_BY_CODE: [RegExp, FailureKind['blame']][] = [
  // The sender's address, and the message's size.
  [/^(1\.[78]|3\.4)$/, 'host'],
  // The address, its mailbox, the route to its domain, and its letters beyond ASCII.
  [/^([12]\.\d+|4\.[1-4]|6\.7)$/, 'recipient'],
  // The system is full or taking no mail, a sending quota, too many recipients.
  [/^(3\.[12]|4\.5|5\.3)$/, 'server'],
  // Protocol, content and policy.
  [/^[567]\./, 'host'],
];
// Many servers report a problem with the login or the sender only in their reply to RCPT TO.
const BLAMES_THE_APP =
  /\b(relaying|relay access|unable to relay|relay not permitted|rcpthosts|authentication|sender|helo|ehlo)\b/i;
const BLAMES_THE_SERVER =
  /\b(throttl\w+|sending (quota|rate|limit)|too many (recipients|connections))\b/i;

/** Classifies a 4xx or 5xx reply to `command`. */
export function classifyReply(command: string, code: number, text: string): FailureKind {
  // A refused login is an outage too: the email can still be sent once the password is fixed.
  if (code === CLOSING || !MESSAGE_COMMANDS.test(command)) return refused('server', true);
  const isTemporary = code < 500;
  if (isTemporary && command.startsWith('MAIL')) return refused('server', true);

  // The reply may quote the address, and an attacker can put any word in that.
  const reply = withoutAddresses(text);
  const [, leading, trailing] = ENHANCED_CODE.exec(reply) ?? [];
  const byCode = BLAME_BY_CODE.find(([pattern]) => pattern.test(leading ?? trailing ?? ''))?.[1];
  const blame = byCode ?? blameByWords(command, code, reply);
  return refused(blame, isTemporary || blame === 'server');
}

function blameByWords(command: string, code: number, reply: string): FailureKind['blame'] {
  // An attacker picks the domain too, which the reply may quote by itself.
  const words = reply.replace(/\S*\w\.\w\S*/g, '');
  if (BLAMES_THE_SERVER.test(words)) return 'server';
  if (Math.floor(code / 10) === 53 || BLAMES_THE_APP.test(words)) return 'host';
  if (command.startsWith('RCPT')) return 'recipient';
  return code < 500 ? 'unknown' : 'host';
}
