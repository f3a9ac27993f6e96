import type { ThrottlerStorage } from '@nestjs/throttler';
import type { HostContext, Notice } from '../protocol/challenge.types';
import type { UserId } from '../rules/app-values';
import type { VerifiedAddress } from '../rules/proof';
import type { DatabaseOption } from './database-option';
import type { MailOptions } from './mail-options.types';

/**
 * The Express or Fastify request. It is `any` because we depend on neither: annotate your callback's
 * parameter with your own request type.
 */
// oxlint-disable-next-line typescript/no-explicit-any
export type HostRequest = any;

/** The lifetimes of one purpose. Each defaults to the general option of the same name. */
export interface PurposeOptions {
  /** Lifetime of each code, up to a day. */
  otpTtlSeconds?: number;
  /** Lifetime of the token; not below this purpose's `otpTtlSeconds`. */
  tokenTtlSeconds?: number;
  /** Lifetime of the proof, from verification. */
  proofTtlSeconds?: number;
}

/** The options that a factory may compute. `undefined` always means the default. */
export interface EmailVerificationOptions {
  /**
   * Keys the digests of codes and proofs: 32 or more random characters that the database never sees.
   * To rotate, pass an array. New digests use the first pepper; all of them are accepted.
   * `undefined` compiles, and stops the boot.
   */
  pepper: string | readonly (string | undefined)[] | undefined;
  /**
   * A SQL, Redis or MongoDB URL, TypeORM's options, or an ioredis instance, with which the module opens its own
   * connections. Or a Mongoose connection or MongoDB's `Db`, which it borrows.
   * @default the app's TypeORM data source
   */
  database?: DatabaseOption;
  /** Digits in a code, 6 to 12. @default 6 */
  otpLength?: number;
  /** Lifetime of each code. @default 600 */
  otpTtlSeconds?: number;
  /** Lifetime of the token; not below `otpTtlSeconds`. @default 1800, or `otpTtlSeconds` if larger */
  tokenTtlSeconds?: number;
  /** Lifetime of the proof, from verification. @default 900 */
  proofTtlSeconds?: number;
  /** Other lifetimes for single purposes, such as `{ 'verify-email': { otpTtlSeconds: 86_400 } }`. */
  perPurpose?: Readonly<Record<string, PurposeOptions | undefined>>;
  /** Wrong guesses for one challenge. A resend does not refill them. @default 5 */
  maxAttempts?: number;
  /** Resends for one challenge. @default 2 */
  maxResends?: number;
  /** Whether earlier, unexpired codes still work after a resend. @default true */
  keepEarlierCodes?: boolean;
  /** The allowed purposes, beside those of `@VerificationPurpose` classes. The first is the default. @default ['verify-email'] */
  purposes?: readonly string[];
  /** Fixed codes by address, for app-store review. These addresses get no email. */
  testCodes?: Readonly<Record<string, string | undefined>>;
  /** What the email says and how it leaves. */
  mail?: MailOptions;
  /** When emails are sent, and how many at once. */
  delivery?: DeliveryOptions;
  /** Limits on each mailbox, kept in the database. */
  limits?: LimitOptions;
  /** The guard's limits on each client; `false` turns it off. */
  throttle?: ThrottleOptions | false;
  /** Asks DNS, and gives `email_undeliverable` for a domain that cannot receive email. @default false */
  checkDomain?:
    | boolean
    | {
        /** Recursive resolvers, as for Node's `Resolver.setServers`. @default the system's */
        servers?: readonly string[];
        /** How long a request waits for DNS before it passes, up to 60. @default 2 */
        timeoutSeconds?: number;
      };
  /** Says who "one client" is. @default `request.ip` */
  clientKey?: (request: HostRequest) => string | undefined;
  /** Runs on the `/request` route before any quota is charged. Throw to refuse. */
  beforeRequest?: (
    context: BeforeRequestContext,
  ) => void | BeforeRequestResult | Promise<void | BeforeRequestResult>;
  /** Awaited after a right code. If it throws, the caller gets that error and may try the code again. */
  onVerified?: (verified: VerifiedAddress) => unknown;
  /** `'cookie'` keeps the token out of bodies, in an HttpOnly cookie. @default 'body' */
  tokenTransport?: 'body' | 'cookie';
  /** Whether the routes refuse plain HTTP. @default false */
  requireHttps?: boolean;
  /** The time in epoch milliseconds, for every expiry, window and due date. @default Date.now */
  clock?: () => number;
}

/** The numbers are for each process. */
export interface DeliveryOptions {
  /**
   * `'background'` responds once the challenge is stored, and retries from the database. `'inline'`
   * responds once the mail server has accepted, and leaves no timer running. @default 'background'
   */
  mode?: 'background' | 'inline';
  /** Emails in flight at once. @default 10 */
  concurrency?: number;
  /** Emails queued or in flight, past which requests get `mail_unavailable`. @default 10000 */
  maxPending?: number;
  /** How long one send attempt may take. @default 20 */
  timeoutSeconds?: number;
}

/** Limits treat `a.nn+x@googlemail.com` and `ann@gmail.com` as one mailbox. */
export interface LimitOptions {
  /** Between two emails for one mailbox and network, whatever their purposes, and between two of one challenge. @default 60 */
  cooldownSeconds?: number;
  /** Emails for one mailbox that one network (an IPv4 address or an IPv6 /48) asks for. @default { hour: 5, day: 10 } */
  perClient?: { hour?: number; day?: number };
  /** Emails for one mailbox that anyone asks for. @default { hour: 10, day: 30 } */
  perMailbox?: { hour?: number; day?: number };
  /** A second quota of each mailbox, for `trusted` requests and their resends. @default { hour: 5, day: 10 } */
  trusted?: { hour?: number; day?: number };
  /** Wrong guesses at a mailbox after which its new codes are longer. `false`: they never are. @default 25 */
  escalateAfter?: number | false;
}

/** Requests from one client, whatever the address. */
export interface ThrottleOptions {
  /** `/request` and `/resend` together. @default { limit: 10, windowSeconds: 60 } */
  send?: { limit?: number; windowSeconds?: number };
  /** `/verify` has one counter; `/status` and `/cancel` share another. @default { limit: 60, windowSeconds: 60 } */
  check?: { limit?: number; windowSeconds?: number };
  /** `/request` and `/resend` from one client in a day. @default off */
  daily?: { limit: number };
  /** Emails from the whole app. Past it, only `trusted` requests get one. @default off */
  total?: { limit: number; windowSeconds: number };
  /** Shares the counts between processes. @default Redis if that is the `database`, else memory */
  storage?: ThrottlerStorage;
}

/** What `beforeRequest` gets. */
export interface BeforeRequestContext {
  /** The normalised address. */
  email: string;
  /** One of `purposes`. */
  purpose: string;
  /** The signed-in user, if the purpose's class has `currentUserId`. It is always a string. */
  userId?: string;
  /** The Express or Fastify request, with any extra fields in its body. */
  request: HostRequest;
}

/** What `beforeRequest` may decide. */
export interface BeforeRequestResult {
  /** Binds the challenge and its proof to a user. The id comes back as a string. */
  userId?: UserId;
  /** Makes a decoy: no email goes and no code works, yet the responses look the same. */
  skipMail?: boolean;
  /** Makes a decoy whose email does go, and says this in place of a code. */
  notice?: Notice;
  /** Set it only for an address that the signed-in account has already proved. It draws on `limits.trusted`. */
  trusted?: boolean;
  /** Up to 1 kB of JSON, such as a tenant, for `render`, `send` and the `VerifiedAddress`. The client never sees it. */
  context?: HostContext;
  /** The language of the email, such as the user's stored one. It goes before the request's own languages. */
  locale?: string;
}
