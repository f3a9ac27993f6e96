import { randomBytes } from 'node:crypto';
import { oneLine } from '../common/logger';
import { isLinkUrl, LINK_RULE } from '../mail/link';
import { plainLine } from '../mail/plain-text';
import type { Settings } from '../options/settings';
import { readContext, readUserId } from '../rules/app-values';
import { normalizeEmail } from '../rules/email-address';
import type { NewNotification, Notification } from '../rules/notification';
import { invalidField, MAX_FIELD_LENGTH, optionalText, requireText } from '../rules/text-field';
import type { NotifyInput } from './flow.types';
import { readEmail } from './inputs';

const ID_BYTES = 32;
const MAX_INVITER_LENGTH = 254;

/** Checks the argument of `notify`, without trusting its type. */
export function readNotifyInput(
  input: NotifyInput | undefined,
  { mail }: Settings,
): NewNotification {
  const { languages, renderNotification } = mail;
  const locale = readLocale(input?.locale);
  return {
    // A challenge's id is its token's digest. This one is random, so no token leads to it.
    id: randomBytes(ID_BYTES).toString('hex'),
    notification: readNotification(input),
    email: readEmail(input?.email),
    userId: readUserId(input?.userId),
    locale: renderNotification ? languages.choose(locale) : languages.chooseKnown(locale),
    context: readContext(input?.context),
  };
}

function readNotification(input: NotifyInput | undefined): Notification {
  switch (input?.type) {
    case 'password-changed':
      return { type: input.type, ...readHelpLink(input.link) };
    case 'email-changed':
      return {
        type: input.type,
        ...readHelpLink(input.link),
        newEmail: readNewEmail(input.newEmail),
      };
    case 'invitation':
      return {
        type: input.type,
        link: readLink(input.link),
        invitedBy: readInviter(input.invitedBy),
      };
    default:
      throw invalidField('type', "must be 'password-changed', 'email-changed' or 'invitation'");
  }
}

// Cut and not refused, or a thief could stop a security notice with a very long `Accept-Language`.
function readLocale(given: unknown): string | undefined {
  return typeof given === 'string'
    ? given.slice(0, MAX_FIELD_LENGTH)
    : optionalText('locale', given);
}

function readHelpLink(link: unknown): { link?: string } {
  return link === undefined || link === null ? {} : { link: readLink(link) };
}

function readLink(given: unknown): string {
  const link = requireText('link', given);
  if (!isLinkUrl(link)) throw invalidField('link', `must be ${LINK_RULE}`);
  // Parsing escapes the characters that could make the text part show another URL.
  return new URL(link).href;
}

function readNewEmail(given: unknown): string {
  const newEmail = requireText('newEmail', given);
  try {
    return normalizeEmail(newEmail);
  } catch {
    // `email_invalid` would blame the other address.
    throw invalidField('newEmail', 'must be an email address');
  }
}

function readInviter(given: unknown): string {
  const text = requireText('invitedBy', given).trim();
  const invitedBy = plainLine(text, MAX_INVITER_LENGTH);
  if (invitedBy !== undefined && oneLine(text) === text) return invitedBy;
  throw invalidField('invitedBy', `must be 1 to ${MAX_INVITER_LENGTH} characters on one line`);
}
