import type { ProofSource, VerificationFlowState } from '../../../src/client/internal';
import { create } from './dom';

const BUBBLING = { bubbles: true, composed: true };

interface Control extends HTMLElement {
  readonly form: HTMLFormElement | null;
  readonly state: VerificationFlowState;
}

/** Tells the page, and its password manager, of changes to the element's state. */
export class FlowEvents {
  /** How the next new proof came. */
  proofSource: ProofSource = 'storage';
  readonly #control: Control;
  // Password managers look for the username in the form's light DOM. With no name, it is not posted.
  readonly #username = create('input', { autocomplete: 'username', hidden: '' });
  #announcedProof: string | undefined;

  constructor(control: Control) {
    this.#control = control;
  }

  announce(): void {
    // Before `verified`, on which a page may remove the element.
    this.#emit('statechange', this.#control.state);
    this.#announceProof();
  }

  #announceProof(): void {
    const control = this.#control;
    const { email, proof } = control.state;
    if (proof === this.#announcedProof) return;
    this.#announcedProof = proof;
    this.#username.remove();
    if (proof && !control.form?.querySelector('[autocomplete~=username]')) {
      this.#username.defaultValue = email;
      control.append(this.#username);
    }
    for (const type of ['input', 'change']) control.dispatchEvent(new Event(type, BUBBLING));
    if (proof) this.#emit('verified', { email, proof, source: this.proofSource });
  }

  #emit(type: string, detail: object): void {
    this.#control.dispatchEvent(new CustomEvent(type, { ...BUBBLING, detail }));
  }
}
