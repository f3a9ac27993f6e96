import type { EmailVerificationElement } from './element';

/** The `verified` event. */
export type VerifiedEvent = CustomEvent<{ email: string; proof: string }>;

declare global {
  interface HTMLElementTagNameMap {
    'email-verification': EmailVerificationElement;
  }
  interface GlobalEventHandlersEventMap {
    verified: VerifiedEvent;
  }
}
