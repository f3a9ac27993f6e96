import type { EntityManager } from 'typeorm';
import type { Challenge, HostContext } from '../protocol/challenge.types';
import type { BeforeRequestResult } from '../options/options.types';
import type { UserId } from '../rules/app-values';
import type { Notification } from '../rules/notification';
import type { VerifiedAddress } from '../rules/proof';

/** The argument of `request`. */
export interface RequestInput extends BeforeRequestResult {
  /** The address, as it was typed. */
  email: string;
  /** One of `purposes`; the first by default. */
  purpose?: string;
  /** A language tag, or a whole `Accept-Language` header. */
  locale?: string;
  /** Who asks, such as `request.ip`, for `limits`. All calls without it count as one client. */
  client?: string;
  /**
   * Returns this user's pending challenge for the same purpose, address and `context`, if there is one,
   * and then sends nothing. It needs `userId`. Set it only when you have just authenticated that user.
   */
  resume?: boolean;
}

/** The argument of `status` and `cancel`. */
export interface TokenInput {
  /** The token that `request` returned. */
  token: string;
}

/** The argument of `resend`. */
export interface ResendInput extends TokenInput, Pick<RequestInput, 'client'> {}

/** The argument of `verify`. */
export interface VerifyInput extends TokenInput {
  /** The code, as it was typed. */
  otp: string;
  /** 16 to 128 random characters. A replay with the same token, code and key gets the proof again. */
  idempotencyKey?: string;
}

/** The argument of `consumeProof`. */
export interface ConsumeProofInput {
  /** The proof that `verify` returned. A missing one is `proof_invalid`. */
  proof: string | undefined;
  /** The purpose that the proof must be for. */
  purpose: string;
  /** If given, the address that it must be for. It is normalised first. */
  email?: string;
  /** If given, the user that it must be bound to. */
  userId?: UserId;
  /** Spends the proof in this manager's transaction, so that a rollback gives it back. */
  manager?: EntityManager;
  /** The same on MongoDB: a `ClientSession` of the connection that is the `database` option. */
  session?: { inTransaction(): boolean };
}

/** What `request` returns. */
export interface IssuedChallenge extends Challenge {
  /** The caller's half of the secret. Send it only to the client that asked, over HTTPS. */
  token: string;
  /** With `resume`: whether this is a challenge that the user already had. */
  resumed?: boolean;
}

/** What `verify` returns. */
export interface Verification extends VerifiedAddress {
  /** Good for one `consumeProof` or one `@RequireVerifiedEmail` request. */
  proof: string;
  /** Seconds until the proof expires. */
  proofExpiresIn: number;
}

/** The argument of `notify`. */
export type NotifyInput = Notification & {
  /** The recipient, as it was typed. For `email-changed`, the old address. */
  email: string;
  /** A language tag, or a whole `Accept-Language` header. */
  locale?: string;
  /** The user that it is about, for events and templates. */
  userId?: UserId;
  /** Up to 1,024 bytes of JSON for `mail.renderNotification` and `mail.send`. It is stored readable. */
  context?: HostContext;
};

/** What `notify` returns. */
export interface IssuedNotification {
  /** The email's id, as its events, `mail.send` and `reportBounce` have it. */
  id: string;
}

/** The argument of `inspect` and `reset`. */
export interface AddressInput {
  /** The address, as it was typed. */
  email: string;
}

/** The argument of `revoke`. A challenge must match all that is given, and `email` or `userId` must be. */
export interface RevokeInput {
  /** The address, as it was typed. Its other spellings, such as with a `+tag`, do not match. */
  email?: string;
  /** The user that the challenges were opened for. */
  userId?: UserId;
  /** What they were opened for. */
  purpose?: string;
}

/** The argument of `reportBounce`. */
export interface BounceInput {
  /** The `id` that `mail.send` got, which is also in the header `X-Email-Verification-Id`. */
  id: string;
}

/** What `inspect` returns. The counts are the whole mailbox's; the challenges are the address's own. */
export interface Inspection {
  /** Emails that count against a limit, trusted ones included. */
  mailsLastHour: number;
  /** The same for the last day. */
  mailsLastDay: number;
  /** The count that `limits.escalateAfter` is compared with. */
  wrongGuesses: number;
  /** Seconds until `limits.perMailbox` has room. One client's own limits may make it wait longer. */
  retryAfter: number;
  /** Those that have not expired, the newest first. */
  challenges: (Pick<Challenge, 'status' | 'delivery' | 'reference'> & { purpose: string })[];
}

/** What `check` returns. A `problem` names the likely fix, and holds no secret. */
export interface Health {
  /** False if any part has failed. */
  ok: boolean;
  /** Whether challenges can be stored. */
  database: { ok: boolean; problem?: string };
  /** Whether the SMTP server takes the login. `ok` is null where nothing can be checked, as with `mail.send`. */
  mail: { ok: boolean | null; problem?: string };
  /** Whether `throttle.storage` counts. Present only when that option is set. */
  throttle?: { ok: boolean; problem?: string };
}
