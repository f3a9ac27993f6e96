import type { ProofSource, VerificationFlowState } from '../../../src/client/internal';
import type { EmailVerificationElement } from './element';

/** The `verified` event. */
export type VerifiedEvent = CustomEvent<{
  email: string;
  proof: string;
  /**
   * How the proof reached this page: a typed `code`, an emailed `link`, another `tab`, or `storage`
   * after a reload. The element always sets it.
   */
  source?: ProofSource;
}>;

/** The `statechange` event. Its `detail` is the flow's new state. */
export type StateChangeEvent = CustomEvent<VerificationFlowState>;

declare global {
  interface HTMLElementTagNameMap {
    'email-verification': EmailVerificationElement;
  }
  interface GlobalEventHandlersEventMap {
    verified: VerifiedEvent;
    statechange: StateChangeEvent;
  }
}
