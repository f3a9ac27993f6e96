import { EmailVerificationElement } from './element';
import { FallbackElement, isSupported } from './fallback-element';

export { EmailVerificationElement };
export type { Messages } from './messages.types';
export type { StateChangeEvent, VerifiedEvent } from './element.types';
// Brings the tag's typings for React and Vue into an app's program.
export type * from './framework.types';

// A server that renders the page has no registry.
if (typeof customElements !== 'undefined' && !customElements.get('email-verification')) {
  customElements.define(
    'email-verification',
    isSupported() ? EmailVerificationElement : FallbackElement,
  );
}
