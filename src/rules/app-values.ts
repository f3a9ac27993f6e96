import type { HostContext, Notice } from '../protocol/challenge.types';
import { invalidField } from './text-field';

// The values that only the app gives, in a call of the service or from a hook. No client sends them.

const USER_ID = /^[^\p{Cc}\p{Cs}]{1,255}$/u;
const MAX_CONTEXT_BYTES = 1024;

/**
 * A user's id, such as a MongoDB `ObjectId`. The module stores it, and gives it back, as a string.
 * It must be unique among all who share the store, tenants included, and never be reused.
 */
export type UserId = string | number | bigint | { toHexString(): string };

export function readUserId(userId: unknown): string | null {
  if (userId === undefined || userId === null) return null;
  const text = textOfId(userId);
  if (typeof text === 'string' && USER_ID.test(text)) return text;
  throw invalidField(
    'userId',
    'must be a whole number, 1 to 255 printable characters, or an object with toHexString()',
  );
}

export function readNotice(notice: unknown): Notice | null {
  if (!notice) return null;
  if (notice === 'account-exists' || notice === 'no-account') return notice;
  throw invalidField('notice', "must be 'account-exists' or 'no-account'");
}

/** Converts the value to JSON and back, so that the first send attempt sees the same value as a retry. */
export function readContext(context: unknown): HostContext {
  if (context === undefined) return null;
  const json = toJson(context);
  if (json !== undefined && Buffer.byteLength(json) <= MAX_CONTEXT_BYTES) return JSON.parse(json);
  throw invalidField('context', `must be JSON of up to ${MAX_CONTEXT_BYTES} bytes`);
}

function textOfId(id: unknown): unknown {
  if (typeof id === 'bigint' || Number.isSafeInteger(id)) return String(id);
  const { toHexString } = id as { toHexString?: unknown };
  return typeof toHexString === 'function' ? toHexString.call(id) : id;
}

function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}
