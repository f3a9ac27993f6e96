import { EmailVerificationElement } from './element';

export { EmailVerificationElement };
export type { Messages } from './locales/en';
export type { VerifiedEvent } from './element.types';

// A server that renders the page has no registry.
if (typeof customElements !== 'undefined' && !customElements.get('email-verification')) {
  customElements.define('email-verification', EmailVerificationElement);
}
