import type { ChooseLink, PurposeFields } from '../mail/mail.types';
import type {
  BeforeRequestContext,
  BeforeRequestResult,
  HostRequest,
} from '../options/options.types';
import type { UserId } from '../rules/app-values';
import type { VerifiedAddress } from '../rules/proof';

/** The signed-in user's id, or nothing. `false` and `''` mean nobody too. */
export type SignedInUser = UserId | false | null | undefined;

/** What a class under `@VerificationPurpose` may have. Each member is for its purpose alone. */
export interface PurposeHandler {
  /** The page that the email links to, in place of `mail.link`: a URL, or a function that picks one. */
  readonly link?: string | ChooseLink;
  /**
   * The signed-in user's id, or nothing. With this member, `/request` needs a user, binds the challenge
   * and the proof to them, and gives them their pending challenge back on any device. Read it from the
   * session, never from an address or from the body.
   *
   * Whoever has the id gets its challenges. So it must be unique in the store, across tenants too
   * (return `${tenant}:${id}`), and never be reused for another user.
   */
  currentUserId?(request: HostRequest): SignedInUser | Promise<SignedInUser>;
  /**
   * Makes the purpose an action, such as a payout, and says in up to 500 characters what its code approves.
   * Only `service.request` opens an action's challenges, and the class needs `currentUserId`.
   *
   * It runs at each send attempt. Read only `context`, and name every value that your handler uses:
   * a value from elsewhere could change after the email has gone.
   */
  describeAction?(fields: PurposeFields): string;
  /** Runs after the `beforeRequest` option, and its decision is merged over that one's. Throw to refuse. */
  beforeRequest?(
    context: BeforeRequestContext,
  ): void | BeforeRequestResult | Promise<void | BeforeRequestResult>;
  /** Runs after the `onVerified` option. It may run more than once, so make it safe to repeat. */
  onVerified?(verified: VerifiedAddress): unknown;
}
