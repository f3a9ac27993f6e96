import type { HostRequest } from '../../options/options.types';
import type { SignedInUser } from '../../purposes/purpose.types';

/** The second argument of `@RequireVerifiedEmail`. */
export interface RequireVerifiedEmailOptions {
  /**
   * Demands a proof that is bound to this user. If it gives nothing, the request is refused.
   * @default the `currentUserId` of the purpose's class, if it has one
   */
  userId?: (request: HostRequest) => SignedInUser | Promise<SignedInUser>;
  /**
   * Whether the proof can be used again after your validation or handler has thrown. Choose `'on-4xx'`
   * or `'never'` if the handler can fail after it has committed something.
   * @default 'always', and 'never' for an action
   */
  giveBack?: 'always' | 'on-4xx' | 'never';
}

/** What the decorator leaves on its handler. */
export interface ProofMetadata extends RequireVerifiedEmailOptions {
  purpose: string;
}

export const PROOF_METADATA = Symbol('email verification requirement');
