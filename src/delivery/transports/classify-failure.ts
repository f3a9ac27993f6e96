import { withoutAddresses } from '../../common/logger';
import { PermanentMailError } from './permanent-mail.error';
import { classifyReply } from './smtp-reply';
import { refused, type FailureKind } from '../../rules/send-failure';

const MAX_CAUSES = 4;
const NEVER_CONNECTED =
  /\b(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT|connect ETIMEDOUT|EDNS|ETLS|EAUTH|ENOAUTH|EOAUTH2|Greeting never received|Connection timeout|CERT_HAS_EXPIRED|\w*SELF_SIGNED_CERT\w*|UNABLE_TO_VERIFY_LEAF_SIGNATURE|ERR_TLS_CERT_ALTNAME_INVALID)\b/;
// The last two are how Resend's SDK and @nestjs/mail report any failure of the network.
const CONNECTION_LOST =
  /\b(ECONNRESET|ECONNABORTED|ERR_NETWORK|stream has been aborted|ETIMEDOUT|EPIPE|ECONNECTION|ESOCKET|UND_ERR_\w+|TimeoutError|fetch failed|socket hang up|Unable to fetch data|MailConnectionError)\b/;
// Nodemailer's own checks, and a sendmail that has exited with an error.
const REFUSED_LOCALLY = /\b(EENVELOPE|ECONFIG|Sendmail (exited|command not found))\b/;
// EX_DATAERR, EX_NOUSER and EX_NOHOST.
const SENDMAIL_REFUSED_RECIPIENT = /Sendmail exited with code 6[578]\b/;
const BLAMES_THE_APP = /\b(MailTemplateError|MailConnectionError)\b|`from`/;
const NAMES_THE_RECIPIENT = /[`'"]to[`'"]|\bto (field|address|parameter)\b|\brecipients?\b/i;

/** A failure that `mail.send` resolved with: `{ error }`, or a `Response` that is not ok. */
export class ResolvedError extends Error {
  constructor(readonly error: unknown) {
    super('mail.send resolved with an error');
  }
}

/** Classifies an error from nodemailer, @nestjs/mail, a provider's SDK or the app's own `mail.send`. */
export function classifyFailure(thrown: unknown): FailureKind {
  const error = thrown instanceof ResolvedError ? thrown.error : thrown;
  if (error instanceof PermanentMailError) return refused('recipient', false);
  const { command, responseCode, code, enhancedCode, response, permanent } = fieldsOf(error);
  // Nodemailer marks every 5xx as `permanent`, even a used-up daily quota, so go by the SMTP reply.
  if (typeof responseCode === 'number' && responseCode >= 400 && typeof command === 'string') {
    return classifyReply(command, responseCode, String(response));
  }
  if (typeof code === 'number' && typeof command === 'string') {
    const reply = [enhancedCode, response].filter(Boolean).join(' ');
    const failure = classifyReply(command, code, reply);
    return permanent === true ? { ...failure, retry: false } : failure;
  }

  const text = textOf(error);
  const status = httpStatusOf(error);
  // A network error comes first, since some SDKs invent an HTTP status for it.
  const network = classifyNetworkError(text);
  if (network && permanent !== true) return network;
  if (status !== undefined && isAccountRefused(status, text)) {
    return refused('server', permanent !== true);
  }
  const isBadRequest = status === 400 || status === 422;
  if (permanent === true || (isBadRequest && thrown instanceof ResolvedError)) {
    const blamesRecipient =
      !BLAMES_THE_APP.test(text) &&
      (status === undefined || (isBadRequest && NAMES_THE_RECIPIENT.test(text)));
    return refused(blamesRecipient ? 'recipient' : 'host', false);
  }
  return status === undefined ? classifyText(text) : classifyStatus(status);
}

function classifyNetworkError(text: string): FailureKind | undefined {
  if (NEVER_CONNECTED.test(text)) return refused('server', true);
  return CONNECTION_LOST.test(text) ? unconfirmed('server') : undefined;
}

function isAccountRefused(status: number, text: string): boolean {
  if (status === 401 || status === 402 || (status < 500 && /\bAPI key\b/i.test(text))) return true;
  // An account in a sandbox gets a 403 for some recipients only, which is not an outage.
  return (
    status === 403 && !NAMES_THE_RECIPIENT.test(text) && !/email address|\[hidden\]/i.test(text)
  );
}

function classifyStatus(status: number): FailureKind {
  if (status === 429 || status === 503) return refused('server', true);
  // A gateway's error says nothing of what the service behind it has done.
  return status >= 500 ? unconfirmed('server') : refused('unknown', true);
}

function classifyText(text: string): FailureKind {
  if (SENDMAIL_REFUSED_RECIPIENT.test(text)) return refused('recipient', false);
  if (REFUSED_LOCALLY.test(text)) return refused('unknown', true);
  return unconfirmed('unknown');
}

function unconfirmed(blame: FailureKind['blame']): FailureKind {
  return { blame, retry: true, mayHaveArrived: true };
}

/** The names, codes and messages of an error and its causes, without addresses, which an attacker picks. */
function textOf(error: unknown, depth: number = 0): string {
  if (!error || depth >= MAX_CAUSES) return '';
  const { name, code, message, details, cause } = fieldsOf(error);
  const own = [name, code, message, details, error]
    .filter((part) => typeof part === 'string')
    .join(' ');
  return `${withoutAddresses(own)} ${textOf(cause, depth + 1)}`;
}

function httpStatusOf(error: unknown): number | undefined {
  const { statusCode, status, code, response, $metadata } = fieldsOf(error);
  const nested = [fieldsOf(response).status, fieldsOf($metadata).httpStatusCode];
  return [statusCode, status, ...nested, code].find(
    (value): value is number => typeof value === 'number' && value >= 400 && value < 600,
  );
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return Object(value) as Record<string, unknown>;
}
