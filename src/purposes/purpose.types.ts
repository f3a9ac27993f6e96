import type { ChooseLink } from '../mail/mail.types';
import type {
  BeforeRequestContext,
  BeforeRequestResult,
  HostRequest,
} from '../options/options.types';
import type { VerifiedAddress } from '../rules/proof';

export type UserId = string | number | null | undefined;

/** What a class under `@VerificationPurpose` may have. Each member is for its purpose alone. */
export interface PurposeHandler {
  /** The page that the email links to, in place of `mail.link`: a URL, or a function that picks one. */
  readonly link?: string | ChooseLink;
  /**
   * The signed-in user's id, or nothing. With this member, `/request` needs a user, binds the challenge
   * and the proof to them, and gives them their pending challenge back on any device. Read it from the
   * session, never from an address or from the body.
   */
  currentUserId?(request: HostRequest): UserId | Promise<UserId>;
  /** Runs after the `beforeRequest` option, and its decision is merged over that one's. Throw to refuse. */
  beforeRequest?(
    context: BeforeRequestContext,
  ): void | BeforeRequestResult | Promise<void | BeforeRequestResult>;
  /** Runs after the `onVerified` option. It may run more than once, so make it safe to repeat. */
  onVerified?(verified: VerifiedAddress): unknown;
}
