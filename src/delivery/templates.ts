import { describeError, logger } from '../common/logger';
import type { RenderedMail, Template } from '../mail/mail.types';
import { isAddressHeader } from './transports/sender-address';

/** Undefined where the app has no template, or its template leaves this email to the built-in one. */
export async function runTemplate<Context>(
  template: Template<Context> | undefined,
  context: Context,
): Promise<RenderedMail | undefined> {
  const rendered: unknown = await template?.(context);
  return rendered === undefined ? undefined : requireRendered(rendered);
}

/** Like `runTemplate`, but a failure is only logged, so that the built-in email is sent. */
export async function tryTemplate<Context>(
  option: string,
  template: Template<Context> | undefined,
  context: Context,
): Promise<RenderedMail | undefined> {
  try {
    return await runTemplate(template, context);
  } catch (error) {
    logger.error(`${option} failed, so the built-in notice is sent: ${describeError(error)}`);
    return undefined;
  }
}

// Nodemailer would take an object in place of a body as a file or URL to read.
function requireRendered(rendered: unknown): RenderedMail {
  const { subject, text, html, from, replyTo } = Object(rendered) as Record<string, unknown>;
  const htmlIsValid = html === undefined || typeof html === 'string';
  if (typeof subject !== 'string' || typeof text !== 'string' || !htmlIsValid) {
    throw new Error('it must return { subject, text, html? } as strings, or undefined');
  }
  const senders = { from: validAddress('from', from), replyTo: validAddress('replyTo', replyTo) };
  return { subject, text, html, ...senders };
}

function validAddress(name: 'from' | 'replyTo', value: unknown): string | undefined {
  if (!value) return undefined;
  if (isAddressHeader(name, value)) return value;
  logger.warn(
    `A mail template returned an invalid "${name}", so mail.${name} is used. Return a string on one line, such as 'Acme <hello@acme.example>'.`,
  );
  return undefined;
}
